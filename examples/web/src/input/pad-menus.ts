// Lets a gamepad work the menus: up and down move the focus, left and right change a value, A presses.
import { watchPads, type Pad } from "./gamepads.js";

function moveFocus(scope: Element, by: number): void {
  const controls = [...scope.querySelectorAll<HTMLElement>(":is(button, select, input):enabled")].filter(
    (control) => control.offsetParent && !control.matches("[type=radio]:not(:checked)"),
  );
  const at = controls.indexOf(document.activeElement as HTMLElement);
  controls.at((at + by) % controls.length)?.focus();
}

function changeValue(scope: Element, by: number): void {
  const control = document.activeElement;
  if (control instanceof HTMLSelectElement) {
    control.selectedIndex = (control.selectedIndex + by + control.length) % control.length;
    control.dispatchEvent(new Event("change", { bubbles: true }));
  } else if (control instanceof HTMLInputElement && control.type === "radio") {
    const group = [...scope.querySelectorAll<HTMLInputElement>(`[name="${control.name}"]:enabled`)];
    const next = group.at((group.indexOf(control) + by) % group.length);
    next?.focus();
    next?.click();
  } else moveFocus(scope, by);
}

function obey({ pressed }: Pad): void {
  const scope = ["dialog[open]", "#match:not([hidden]) #sheet:not([hidden])", "main:not([hidden], #match)"]
    .map((selector) => document.querySelector(selector))
    .find(Boolean);
  if (!scope) return;
  document.body.classList.add("by-pad");
  if (pressed.has("up") || pressed.has("down")) moveFocus(scope, pressed.has("up") ? -1 : 1);
  if (pressed.has("left") || pressed.has("right")) changeValue(scope, pressed.has("left") ? -1 : 1);
  if (pressed.has("a")) (document.activeElement as HTMLElement).click();
}

/** Polls from when the first pad is connected. */
export function listenForPadsInMenus(): void {
  const readPads = watchPads();
  function poll(): void {
    for (const pad of readPads()) if (pad.pressed.size > 0) obey(pad);
    requestAnimationFrame(poll);
  }
  addEventListener("gamepadconnected", poll, { once: true });
}
