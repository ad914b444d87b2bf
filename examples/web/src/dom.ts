// Titles, room names and error messages may be a stranger's. They reach the page as text nodes only.

const TOAST_MS = 4000;
const FAULT_MS = 9000;

let toastTimer = 0;

/** The element of the page with this id. */
export function byId<Type extends HTMLElement = HTMLElement>(id: string): Type {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element as Type;
}

/** A new element. Strings among its children become text. */
export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Sets an element's text, and leaves it alone if it is the same, so that it can be selected. */
export function setText(id: string, text: string): void {
  const element = byId(id);
  if (element.textContent !== text) element.textContent = text;
}

/** A colour such as `0xff8800` in CSS. */
export function cssColor(color: number): string {
  return `#${color.toString(16).padStart(6, "0")}`;
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function contextOf(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("this browser cannot draw on a canvas");
  return context;
}

/** Clears a canvas and gives it one pixel for each of the screen's. Drawing is then in CSS pixels. */
export function sharpContext(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const width = Math.round(canvas.clientWidth * devicePixelRatio);
  const height = Math.round(canvas.clientHeight * devicePixelRatio);
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = contextOf(canvas);
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, canvas.clientWidth, canvas.clientHeight);
  return context;
}

/** Shows a message for a while. */
export function toast(message: string, kind: "note" | "fault" = "note"): void {
  Object.assign(byId("toast"), { textContent: message, className: kind, hidden: false });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(hideToast, kind === "fault" ? FAULT_MS : TOAST_MS);
}

export function hideToast(): void {
  byId("toast").hidden = true;
}

/** Shows what went wrong. */
export function showFault(error: unknown): void {
  toast(error instanceof Error ? error.message : String(error), "fault");
}

/** Random hex digits. */
export function randomHex(digits: number): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(digits)), (byte) => (byte % 16).toString(16)).join(
    "",
  );
}
