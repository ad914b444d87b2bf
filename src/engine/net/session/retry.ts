// Paces the attempts to reconnect.
import { LockstepError, type ErrorCode } from "../../../base/errors.js";
import type { Clock } from "../../../base/clock.js";

/** The pause before an attempt doubles from the first of these to the second. */
const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 2000;
/** The codes after which a new connection may fare better. */
export const PASSING_FAULTS: ErrorCode[] = ["unreachable", "timeout", "too-slow", "too-many-connections"];

/** Paces the attempts to reconnect after one loss. */
export class Retry {
  readonly #deadline: number;
  #pause = FIRST_PAUSE_MS;
  #cancel: (() => void) | undefined;

  constructor(
    private readonly clock: Clock,
    timeout: number,
  ) {
    this.#deadline = clock.now() + timeout;
  }

  /** The ms until it gives up. */
  get left(): number {
    return this.#deadline - this.clock.now();
  }

  /** Resolves when the next attempt is due. If there is to be none, throws what the session ends with. */
  after(error: LockstepError): Promise<void> {
    if (!PASSING_FAULTS.includes(error.code) || this.clock.now() >= this.#deadline) throw finalError(error);
    const pause = this.#pause;
    this.#pause = Math.min(2 * pause, LONGEST_PAUSE_MS);
    return new Promise((resolve) => (this.#cancel = this.clock.setTimer(resolve, pause)));
  }

  /** The attempt that is waited for never comes. */
  cancel(): void {
    this.#cancel?.();
  }
}

/** A sequencer that cannot be reached, or no longer has the room, is lost. Other reasons stand. */
function finalError(error: LockstepError): LockstepError {
  if (error.code === "unreachable")
    return new LockstepError("sequencer-lost", error.message, { cause: error });
  if (error.code !== "not-found") return error;
  return new LockstepError("sequencer-lost", "the sequencer no longer has the room", { cause: error });
}
