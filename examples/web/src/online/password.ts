// Asks for a room's password.
import { byId, mount, setText } from "../page/dom.js";
import html from "./password.html?raw";

mount(html);

/** Resolves to undefined if the player gives up. */
export function askPassword(title: string): Promise<string | undefined> {
  const dialog = byId<HTMLDialogElement>("lock");
  const input = byId<HTMLInputElement>("lock-password");
  setText("lock-title", title);
  dialog.returnValue = input.value = "";
  dialog.showModal();
  return new Promise(
    (resolve) => (dialog.onclose = () => resolve(dialog.returnValue ? input.value : undefined)),
  );
}
