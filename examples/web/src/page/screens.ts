// Shows one screen at a time, and keeps the browser's Back and Forward in step with them.
import { byId } from "./dom.js";

/** `live` is the match or room that the player is in. It goes on while another screen shows. */
export type ScreenName = "menu" | "rooms" | "editor" | "live" | "replay";

/** Puts a screen on show until `signal` aborts. */
export type Show = (signal: AbortSignal) => void;

const screens = new Map<ScreenName, Show>();
let shown: { readonly name: ScreenName; readonly stop: AbortController } | undefined;
let address = location.href;

/** The screen that this tab showed before it was reloaded. */
export const screenBefore: ScreenName | undefined = history.state?.screen;

function show(wanted: ScreenName): void {
  const name = screens.has(wanted) ? wanted : "menu";
  shown?.stop.abort();
  shown = { name, stop: new AbortController() };
  screens.get(name)?.(shown.stop.signal);
}

/** Makes a screen available, or with `undefined` takes it away. If it is on show, it is shown anew. */
export function offer(name: ScreenName, screen: Show | undefined): void {
  if (screen) screens.set(name, screen);
  else screens.delete(name);
  if (isOnShow(name)) show(name);
}

export function go(name: ScreenName): void {
  if (!history.state) history.replaceState({ screen: "menu" }, "");
  if (history.state.screen !== name) history.pushState({ screen: name }, "", address);
  show(name);
}

export function isOnShow(name: ScreenName): boolean {
  return shown?.name === name;
}

/** Goes to the menu, unless a screen is on show. */
export function goSomewhere(): void {
  if (!shown) go("menu");
}

/** Sets the query of the page's address, for all screens. */
export function setQuery(query: Record<string, string>): void {
  address = Object.assign(new URL(location.href), { search: String(new URLSearchParams(query)) }).href;
  history.replaceState(history.state, "", address);
}

/** Makes one `main` element the visible one, with the focus on `focusId` or else on nothing. */
export function reveal(id: string, focusId?: string): void {
  for (const main of document.querySelectorAll("main")) main.hidden = main.id !== id;
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  (document.activeElement as HTMLElement | null)?.blur();
  if (focusId) byId(focusId).focus({ preventScroll: true });
  scrollTo(0, 0);
}

history.scrollRestoration = "manual";
addEventListener("popstate", ({ state }) => {
  history.replaceState(state, "", address);
  show(state?.screen ?? "menu");
});
