import type { Clock } from "../../../base/clock.js";

/** After a longer sleep the clock slips, rather than have the room flood its peers with empty rounds. */
const LONGEST_CATCH_UP_MS = 2000;

/** A room's time, in rounds. Round r is sealed when it reaches r + 1. Its methods take the open round. */
export class RoomClock {
  /** The time at which round 0 would have opened; undefined until the room runs. */
  #origin: number | undefined;
  readonly #msPerRound: number;

  constructor(
    private readonly clock: Clock,
    roundsPerSecond: number,
  ) {
    this.#msPerRound = 1000 / roundsPerSecond;
  }

  get running(): boolean {
    return this.#origin !== undefined;
  }

  start(open: number): void {
    this.#origin = this.clock.now() - open * this.#msPerRound;
  }

  /** Where it stands, with the fraction. */
  position(open: number): number {
    if (this.#origin === undefined) return open;
    const now = this.clock.now();
    this.#origin = Math.max(this.#origin, now - (open + 1) * this.#msPerRound - LONGEST_CATCH_UP_MS);
    return Math.max(open, (now - this.#origin) / this.#msPerRound);
  }

  /** The ms until the open round is to be sealed; Infinity while the room waits. */
  untilSeal(open: number): number {
    return (this.#origin ?? Infinity) + (open + 1) * this.#msPerRound - this.clock.now();
  }
}
