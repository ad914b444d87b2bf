import { clamp } from "../../../base/integers.js";
import type { Pilot } from "../../pilot/types.js";

/** Two seconds of pings: enough to see jitter, yet a clock that drifts by 1% moves only one round. */
const SAMPLES = 8;
/** With fewer samples, one held up by a stall could be the second highest. */
const TRUSTED_SAMPLES = 4;
/** Commands aim to reach the sequencer this many rounds early, on top of the jitter seen. */
const MARGIN_ROUNDS = 0.5;
/** A smaller error is noise. */
const TOLERATED_ROUNDS = 0.25;
/** The most that one pong moves the clock, so that the change of pace goes unnoticed. */
const STEP_ROUNDS = 1;
/** A larger error is mended at once. */
const JUMP_ROUNDS = 8;

const ascending = (values: readonly number[]): number[] => values.toSorted((a, b) => a - b);
const median = (values: readonly number[]): number => ascending(values)[(values.length - 1) >> 1] ?? 0;

function remember(samples: number[], value: number): void {
  if (samples.push(value) > SAMPLES) samples.shift();
}

/**
 * Works out where the room's clock will stand when a message sent now gets there. A pong says just that of
 * its ping, so nothing is assumed about the two directions being alike.
 */
export class TimeSync {
  readonly #roundTrips: number[] = [];
  /** For each ping, the room's clock on its arrival less this peer's clock on its sending, in rounds. */
  readonly #offsets: number[] = [];
  readonly #roundsPerMs: number;

  constructor(roundsPerSecond: number) {
    this.#roundsPerMs = roundsPerSecond / 1000;
  }

  get roundTripMs(): number {
    return median(this.#roundTrips);
  }

  get jitterMs(): number {
    const typical = this.roundTripMs;
    return median(this.#roundTrips.map((time) => Math.abs(time - typical)));
  }

  /** Takes a pong. `position` is undefined while the room waits. */
  measure(sentAt: number, now: number, position: number | undefined): void {
    remember(this.#roundTrips, now - sentAt);
    if (position !== undefined) remember(this.#offsets, position - sentAt * this.#roundsPerMs);
  }

  /** Takes the news that the room runs, which has to do until a pong says more. */
  assume(round: number, now: number): void {
    if (this.#offsets.length === 0) this.#offsets.push(round - (now - this.roundTripMs) * this.#roundsPerMs);
  }

  /** Moves the pilot's clock so that commands stamped by it, plus the input delay, are just in time. */
  steer(pilot: Pilot, inputDelay: number, atOnce: boolean): void {
    if (this.#offsets.length === 0) return;
    const offsets = ascending(this.#offsets);
    // Only one ping is ever under way, so a stall spoils one sample, and the highest is left out.
    const offset = offsets[offsets.length < TRUSTED_SAMPLES ? 0 : offsets.length - 2];
    const now = pilot.clock.now();
    // A delay longer than the round trip need not hold the clock behind the rounds already sealed.
    const lag = Math.min(inputDelay, this.roundTripMs * this.#roundsPerMs + 1);
    const error = offset + now * this.#roundsPerMs + MARGIN_ROUNDS - lag - pilot.clockAt(now);
    if (Math.abs(error) <= TOLERATED_ROUNDS) return;
    if (Math.abs(error) > JUMP_ROUNDS) return pilot.calibrate(pilot.clockAt(now) + error, now);
    const step = atOnce ? error : clamp(error, -STEP_ROUNDS, STEP_ROUNDS);
    if (step > 0) pilot.speedUp(step);
    else pilot.slowDown(-step);
  }
}
