import { LockstepError } from "../../base/errors.js";
import { quote, suggestion } from "../../base/text.js";
import type { SessionEvents } from "./types.js";

type Name = keyof SessionEvents;
type Listener<Heard extends Name> = (...details: SessionEvents[Heard]) => void;

/** Calls a user's listener. What it throws surfaces as an uncaught error, and leaves the caller unharmed. */
export function callListener<Details extends unknown[]>(
  listener: (...details: Details) => void,
  ...details: Details
): void {
  try {
    listener(...details);
  } catch (error) {
    queueMicrotask(() => {
      throw error;
    });
  }
}

/** A session's listeners. */
export class Listeners {
  readonly #byName: { readonly [Heard in Name]: Set<Listener<Heard>> } = {
    state: new Set(),
    peers: new Set(),
    sealed: new Set(),
    resynced: new Set(),
    desync: new Set(),
    healed: new Set(),
    ended: new Set(),
  };

  /** Returns a function that removes the listener. Throws `bad-argument` for an unknown name. */
  add<Heard extends Name>(name: Heard, listener: Listener<Heard>): () => void {
    if (!Object.hasOwn(this.#byName, name)) {
      const hint = suggestion(String(name), Object.keys(this.#byName));
      throw new LockstepError("bad-argument", `a session has no event ${quote(name)}${hint}`);
    }
    if (typeof listener !== "function") {
      throw new LockstepError("bad-argument", `a listener must be a function, not ${quote(listener)}`);
    }
    this.#byName[name].add(listener);
    return () => void this.#byName[name].delete(listener);
  }

  tell<Heard extends Name>(name: Heard, ...details: SessionEvents[Heard]): void {
    for (const listener of [...this.#byName[name]]) callListener(listener, ...details);
  }
}
