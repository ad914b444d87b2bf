// Keeps a session's pilot in time with its room, and chooses the round of each command.
import { checkInteger, clamp } from "../../../base/integers.js";
import { MAX_ROUND } from "../../game/contract.js";
import type { States } from "../../pilot/states.js";
import { MAX_INPUT_DELAY } from "./settings.js";
import { TimeSync } from "./time-sync.js";

/** Commands aim to reach the sequencer this many rounds early, on top of the jitter seen. */
const MARGIN_ROUNDS = 0.5;
/** A smaller error is noise. */
const TOLERATED_ROUNDS = 0.25;
/** The most that one pong moves the clock, so that the change of pace goes unnoticed. */
const STEP_ROUNDS = 1;
/** A larger error is mended at once. */
const JUMP_ROUNDS = 8;
/**
 * A command asks for no round further past the last sealed one than a round trip and this. Later commands cannot
 * overtake it, so whatever a clock does, input is never dead for longer. One that is late is played on arrival.
 */
const SPARE_LEAD_MS = 300;
/** The longest round trip to believe on the word of a few pongs. */
const UNPROVEN_TRIP_MS = 600;
/** The least default prediction window. A second's rounds cover any round trip worth playing on. */
const LEAST_WINDOW = 32;

/** While the room's clock stands, the draft does not go past the sealed rounds. */
export class Timekeeper {
  readonly sync = new TimeSync();
  /** Whether the room's clock runs, or is counting down. */
  running = false;
  #inputDelay: number;
  /** The prediction window while it is shut; undefined for the default. */
  #window: number | undefined;
  #lastStamp = 0;
  /** Whether the last pong found the clock more than a step off. */
  #steering = false;
  #roundsAtStart = 0;

  constructor(
    private readonly states: States,
    inputDelay: number,
    window: number | undefined,
  ) {
    this.#inputDelay = inputDelay;
    this.#window = window;
    states.draft.window = 0;
  }

  get inputDelay(): number {
    return this.#inputDelay;
  }

  set inputDelay(rounds: number) {
    this.#inputDelay = checkInteger("inputDelay", rounds, 0, MAX_INPUT_DELAY);
    this.#steer(true);
  }

  /** The window that the draft has, or will have once the room runs. */
  get window(): number {
    return this.states.draft.window || (this.#window ?? Math.max(LEAST_WINDOW, this.states.roundsPerSecond));
  }

  get msPerRound(): number {
    return 1000 / this.states.roundsPerSecond;
  }

  /** Whether the pilot's clock is where the sealed rounds suggest, and the pongs agree on it. */
  get steady(): boolean {
    const ahead = this.states.draft.timetable.exactAt() - this.states.log.firstUnsealed;
    return this.sync.settled && (!this.running || (!this.#steering && ahead > -2 && ahead < this.#lead()));
  }

  /** The round for a command made now. It never goes back within a match. */
  stamp(): number {
    const { log, draft } = this.states;
    const open = log.firstUnsealed;
    const wanted = this.running ? draft.timetable.wholeAt() : open;
    const delay = this.running && wanted >= this.#roundsAtStart ? this.#inputDelay : 0;
    const round = Math.min(Math.max(open, wanted) + delay, open + this.#lead() + delay, MAX_ROUND);
    return (this.#lastStamp = Math.max(this.#lastStamp, round));
  }

  /** Takes a pong, and says whether another is needed at once. */
  measure(sentAt: number, position: number | undefined): boolean {
    const now = this.states.settings.clock.now();
    const stalled = this.sync.measure(
      sentAt,
      now,
      position === undefined ? undefined : position * this.msPerRound,
    );
    this.#steer(false);
    return stalled;
  }

  /** The room's clock runs, and was at `round` `startsIn` ms after the news left. */
  run(round: number, startsIn = 0): void {
    const { draft, settings } = this.states;
    if (!this.running) draft.window = this.window;
    this.running = true;
    this.#roundsAtStart = startsIn > 0 ? round : 0;
    this.sync.assume(round * this.msPerRound - startsIn, settings.clock.now());
    this.#steer(true);
    draft.lane.wake();
  }

  /** The room's clock stands. */
  stop(): void {
    const { draft } = this.states;
    this.sync.forget();
    if (!this.running) return;
    this.running = false;
    if (draft.window !== Math.max(LEAST_WINDOW, this.states.roundsPerSecond)) this.#window = draft.window;
    draft.window = 0;
    draft.lane.wake();
  }

  /** Rounds count anew. */
  restart(): void {
    this.#lastStamp = 0;
  }

  #lead(): number {
    const { roundTripMs, trusted } = this.sync;
    const trip = trusted ? roundTripMs : Math.min(roundTripMs, UNPROVEN_TRIP_MS);
    return Math.ceil((trip + SPARE_LEAD_MS) / this.msPerRound) + 1;
  }

  /** Moves the pilot's clock so that commands stamped by it, plus the input delay, are just in time. */
  #steer(atOnce: boolean): void {
    const { offsetMs, roundTripMs } = this.sync;
    if (offsetMs === undefined || !this.running || this.states.closed) return;
    const { draft, settings } = this.states;
    const now = settings.clock.now();
    // A delay longer than the round trip need not hold the clock behind the rounds already sealed.
    const lag = Math.min(this.#inputDelay, roundTripMs / this.msPerRound + 1);
    const error = (offsetMs + now) / this.msPerRound + MARGIN_ROUNDS - lag - draft.timetable.exactAt(now);
    this.#steering = Math.abs(error) > STEP_ROUNDS;
    if (Math.abs(error) <= TOLERATED_ROUNDS) return;
    const jumps = Math.abs(error) > JUMP_ROUNDS;
    draft.timetable.shift(atOnce || jumps ? error : clamp(error, -STEP_ROUNDS, STEP_ROUNDS));
    // Waiting for the clock would look like a frozen game.
    if (jumps && error < 0 && !atOnce) draft.mayGoBack = true;
    draft.lane.wake();
  }
}
