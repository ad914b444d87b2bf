// Small helpers for the page. Names, titles and chat may be a stranger's, so they become text nodes only.
import { showFault } from "./toast.js";

/** Time for the browser to start a download before its data is let go. */
const DOWNLOAD_MS = 60_000;

/** Adds one of our own HTML files to the page. */
export function mount(html: string): void {
  document.body.insertAdjacentHTML("beforeend", html);
}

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

/** Shows one of the icons in index.html on a button, and names the button. */
export function setIcon(id: string, icon: string, label: string): void {
  const button = byId(id);
  if (button.title === label) return;
  button.title = button.ariaLabel = label;
  button.querySelector("use")?.setAttribute("href", `#i-${icon}`);
}

/** Gives an element the colour `--team`, such as `0xff8800`. */
export function tint<Type extends HTMLElement>(element: Type, color: number): Type {
  element.style.setProperty("--team", cssColor(color));
  return element;
}

/** Replaces children only if they differ, and keeps the focus on the control with the same label. */
export function setChildren(id: string, children: HTMLElement[]): void {
  const parent = byId(id);
  if (parent.childElementCount === children.length) {
    if (children.every((child, index) => child.isEqualNode(parent.children[index]))) return;
  }
  const label = parent.querySelector(":focus")?.ariaLabel;
  parent.replaceChildren(...children);
  [...parent.querySelectorAll("button")].find((button) => label && button.ariaLabel === label)?.focus();
}

/** Does something at an event, until `signal` aborts, and shows what goes wrong. A form stays on the page. */
export function on(id: string, type: string, action: () => unknown, signal?: AbortSignal): void {
  const run = async (event: Event): Promise<unknown> => {
    if (type === "submit") event.preventDefault();
    return action();
  };
  byId(id).addEventListener(type, (event) => void run(event).catch(showFault), { signal });
}

export function cssColor(color: number): string {
  return `#${color.toString(16).padStart(6, "0")}`;
}

export function contextOf(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("this browser cannot draw on a canvas");
  return context;
}

export function download(name: string, data: Uint8Array): void {
  const href = URL.createObjectURL(new Blob([new Uint8Array(data)]));
  create("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}
