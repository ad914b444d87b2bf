// The dialog with the settings and the controls.
import { bindChoices } from "./choices.js";
import { byId, mount } from "./dom.js";
import html from "./settings.html?raw";

mount(html);
bindChoices(byId("settings"));

export function openSettings(): void {
  byId<HTMLDialogElement>("settings").showModal();
}
