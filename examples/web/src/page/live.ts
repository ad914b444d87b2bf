// Holds the one match or room that the player is in, whichever screen is on show.
import { go, isOnShow, offer, setQuery, type Show } from "./screens.js";
import { hideToast } from "./toast.js";

export interface Live {
  /** For the menu's offer to return to it. */
  readonly summary: string;
  /** What the page's address says of it. */
  readonly query?: Record<string, string>;
  readonly show: Show;
  close(): void;
}

let live: Live | undefined;
/** Counts the player's requests, so that a match that is slow to start gives way to a later one. */
let requests = 0;

export function currentLive(): Live | undefined {
  return live;
}

/** Takes the place of the last one once it has started. If it fails to, the last one goes on. */
export async function enter(start: () => Promise<Live>): Promise<void> {
  const request = ++requests;
  const next = await start();
  if (request !== requests) return next.close();
  const last = live;
  live = next;
  hideToast();
  offer("live", next.show);
  last?.close();
  if (!isOnShow("live")) go("live");
  setQuery(next.query ?? {});
}

/** Shows it anew if it is on show, as when a lobby turns into a match. */
export function refreshLive(): void {
  offer("live", live?.show);
}

/** Ends it for good. */
export function quit(): void {
  const last = live;
  requests++;
  live = undefined;
  offer("live", undefined);
  last?.close();
  go("menu");
  setQuery({});
}
