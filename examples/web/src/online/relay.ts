// Which relay the page plays on. None of the defaults is anyone else's server.
import { choices } from "../page/choices.js";

/** `npm run web` offers a relay at this path beside the page. A build can name another. */
const DEFAULT_RELAY: string = import.meta.env.VITE_RELAY_URL ?? "relay";

/** The relay that was named, or else the page's own. An address without a scheme gets the page's. */
export function relayAt(named = choices.relay): URL {
  if (!named) return new URL(DEFAULT_RELAY, location.href);
  return new URL(named.includes("://") ? named : `${location.protocol}//${named}`);
}
