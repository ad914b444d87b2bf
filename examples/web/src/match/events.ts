// Picks the events to show and sound, so that a rollback never repeats one.
import type { Color, GameEvent } from "liquid-lockstep";
import type { Pilot } from "liquid-lockstep/pilot";

/** A shot that has not been confirmed after this long never will be. */
const PATIENCE_SECONDS = 3;
/** While no screen takes them, older events than these are dropped. */
const MAX_WAITING = 32;

/**
 * A shot is told as soon as it is predicted, because it must follow the key at once. A rollback may move it to
 * another round, where the pilot takes it for a new event, so each team has at most one unconfirmed shot.
 * All else waits to be confirmed, and so is never wrong. Returns the function that takes the events so far.
 */
export function collectEvents(pilot: Pilot, signal: AbortSignal): () => GameEvent[] {
  const events: GameEvent[] = [];
  const unconfirmed = new Map<Color, number>();
  const isTold = ({ color, round }: { color: Color; round: number }): boolean =>
    round - (unconfirmed.get(color) ?? -Infinity) < PATIENCE_SECONDS * pilot.roundsPerSecond;
  const tell = (event: GameEvent): unknown => events.push(event) > MAX_WAITING && events.shift();

  const stops = [
    pilot.on("predicted", (event) => {
      if (event.type !== "fired" || isTold(event)) return;
      unconfirmed.set(event.color, event.round);
      tell(event);
    }),
    pilot.on("confirmed", (event) => {
      if (event.type !== "fired" || !isTold(event)) tell(event);
      if (event.type === "fired") unconfirmed.delete(event.color);
    }),
  ];
  signal.addEventListener("abort", () => stops.forEach((stop) => stop()));
  return () => events.splice(0);
}
