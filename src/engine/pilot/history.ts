import type { SavedState } from "./simulation.js";
import type { RoundChecksums } from "./types.js";

/** The reference is saved this often, so a dead worker's successor has at most this much to replay. */
export const CHECKPOINT_ROUNDS = 128;
/** The newest checkpoints all stay, as a mismatch is usually found within seconds. */
const RECENT_CHECKPOINTS = 3;
/** Older ones are thinned out to about this many over the whole history. */
const OLD_CHECKPOINTS = 3;

/** The reference's recent past: its checksums, and checkpoints from which any round of it can be replayed. */
export class History {
  readonly #rounds: number;
  readonly #checksums = new Map<number, RoundChecksums>();
  /** Oldest first, and never empty. */
  readonly #checkpoints: SavedState[];

  constructor(rounds: number, start: SavedState, checksums: RoundChecksums) {
    this.#rounds = rounds;
    this.#checkpoints = [start];
    this.addChecksums(checksums);
  }

  get oldest(): SavedState {
    return this.#checkpoints[0];
  }

  get newest(): SavedState {
    return this.#checkpoints[this.#checkpoints.length - 1];
  }

  checksumsAt(round: number): RoundChecksums | undefined {
    return this.#checksums.get(round);
  }

  /** The newest checkpoint that is not past `round`, which must not be before the oldest. */
  checkpointFor(round: number): SavedState {
    return this.#checkpoints.findLast((state) => state.round <= round) ?? this.oldest;
  }

  addChecksums(checksums: RoundChecksums): void {
    Object.freeze(checksums.sections);
    this.#checksums.set(checksums.round, Object.freeze(checksums));
    this.#checksums.delete(checksums.round - this.#rounds - 1);
  }

  addCheckpoint(state: SavedState): void {
    const all = this.#checkpoints;
    all.push(state);
    const aged = all.length - 1 - RECENT_CHECKPOINTS;
    if (aged > 0 && all[aged].round - all[aged - 1].round < this.#rounds / OLD_CHECKPOINTS)
      all.splice(aged, 1);
    while (all.length > 1 && all[1].round <= state.round - this.#rounds) all.shift();
  }

  /** Drops the oldest checkpoint unless it is the only one, and says whether it did. */
  dropOldest(): boolean {
    return this.#checkpoints.length > 1 && this.#checkpoints.shift() !== undefined;
  }
}
