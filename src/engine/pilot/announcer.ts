import { LockstepError } from "../../base/errors.js";
import { quote, suggestion } from "../../base/text.js";
import type { GameEvent } from "../../liquid/kernel/events.js";
import type { PilotEvents } from "./types.js";

type Name = keyof PilotEvents;
type Listener = (...details: never) => void;

const NAMES: Name[] = [
  "predicted",
  "retracted",
  "confirmed",
  "round",
  "draft",
  "rollback",
  "recovered",
  "error",
];

/** Reports an error as uncaught, without disturbing the code that met it. */
function throwLater(error: unknown): void {
  queueMicrotask(() => {
    throw error;
  });
}

/**
 * Tells listeners what happened, and keeps predicted events apart from confirmed ones. News goes out in a
 * microtask, so a listener that calls the pilot never finds it half-way through a change.
 */
export class Announcer {
  readonly #listeners = new Map(NAMES.map((name) => [name, new Set<{ listener: Listener }>()]));
  #news: { name: Name; details: unknown[]; stale?: boolean }[] = [];
  /** The predictions that are neither confirmed nor retracted, by round and then by their JSON. */
  readonly #predictions = new Map<number, Map<string, GameEvent>>();
  #firstUnconfirmed = 0;

  on(name: Name, listener: Listener): () => void {
    const listeners = this.#listeners.get(name);
    if (!listeners) {
      throw new LockstepError(
        "bad-argument",
        `unknown event ${quote(name)}${suggestion(String(name), NAMES)}`,
      );
    }
    if (typeof listener !== "function") {
      throw new LockstepError("bad-argument", `a listener must be a function, not ${quote(listener)}`);
    }
    const entry = { listener };
    listeners.add(entry);
    return () => void listeners.delete(entry);
  }

  tell<Told extends Name>(name: Told, ...details: PilotEvents[Told]): void {
    if (this.#news.push({ name, details }) === 1) queueMicrotask(() => this.#flush());
  }

  /** Notes the events that the draft met in an unsealed round, perhaps not for the first time. */
  predict(round: number, events: readonly GameEvent[]): void {
    const known = this.#retractAllBut(round, events);
    if (events.length === 0) return;
    events.forEach((event, index) => known[index] || this.tell("predicted", event));
    this.#predictions.set(round, new Map(events.map((event) => [JSON.stringify(event), event])));
  }

  /** Notes the events that the reference met in a round, perhaps not for the first time. */
  confirm(round: number, events: readonly GameEvent[]): void {
    if (round < this.#firstUnconfirmed) return;
    this.#firstUnconfirmed = round + 1;
    const known = this.#retractAllBut(round, events);
    events.forEach((event, index) => this.tell("confirmed", event, { predicted: known[index] }));
  }

  /** Notes that the reference was replaced by a state at `round`, of the same game or `anew`. */
  jump(round: number, anew: boolean): void {
    for (const item of this.#news) item.stale ||= item.name === "round" || item.name === "draft";
    for (const predicted of this.#predictions.keys()) {
      if (anew || predicted < round) this.#retractAllBut(predicted, []);
    }
    if (anew || round > this.#firstUnconfirmed) this.#firstUnconfirmed = round;
  }

  /** Tells nothing more, except of the failure that closed the pilot, which is never left unheard. */
  close(failure?: LockstepError): void {
    for (const [name, listeners] of this.#listeners) if (name !== "error") listeners.clear();
    if (!failure) return;
    if (this.#listeners.get("error")?.size) this.tell("error", failure);
    else throwLater(failure);
  }

  /** Forgets a round's predictions, and says for each of `events` whether it was among them. */
  #retractAllBut(round: number, events: readonly GameEvent[]): boolean[] {
    const predictions = this.#predictions.get(round);
    this.#predictions.delete(round);
    const known = events.map((event) => predictions?.delete(JSON.stringify(event)) ?? false);
    for (const event of predictions?.values() ?? []) this.tell("retracted", event);
    return known;
  }

  #flush(): void {
    for (const item of this.#news) {
      const listeners = this.#listeners.get(item.name);
      for (const entry of [...(listeners ?? [])]) {
        try {
          if (!item.stale && listeners?.has(entry)) Reflect.apply(entry.listener, undefined, item.details);
        } catch (error) {
          throwLater(error);
        }
      }
    }
    this.#news = [];
  }
}
