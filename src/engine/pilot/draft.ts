import { MAX_ROUND } from "../../liquid/kernel/commands.js";
import type { Game, GameView } from "../../liquid/kernel/types.js";
import type { RoundCommands } from "./command-store.js";
import type { Script } from "./engine.js";
import { CHECKPOINT_ROUNDS } from "./history.js";
import { Lane, type LaneOptions } from "./lane.js";
import type { Link } from "./link.js";
import type { Reference, Shared } from "./reference.js";
import { loadState, type SavedState } from "./simulation.js";
import { RollbackCounter, RoundTimer } from "./statistics.js";
import { Timetable } from "./timetable.js";

/** With more sealed rounds than this before it, the draft rides on the reference's checkpoints. */
const FOLLOW_ROUNDS = 2 * CHECKPOINT_ROUNDS;

function sameCommands(a: RoundCommands, b: RoundCommands): boolean {
  return a.size === b.size && [...a.keys()].every((key) => b.has(key));
}

/** The calling thread's side of the draft: it decides what the worker plays, and keeps the newest result. */
export class Draft {
  readonly lane: Lane;
  readonly timetable: Timetable;
  readonly timer = new RoundTimer();
  readonly rollbacks = new RollbackCounter();
  window: number;
  /** The newest whole draft. */
  shown!: SavedState;
  readonly #shared: Shared;
  readonly #reference: Reference;
  readonly #view: Game;
  #inView: SavedState | null = null;
  /** The buffer of `shown`, unless that is shared with others. */
  #ownBuffer: ArrayBuffer | undefined;
  #spare: ArrayBuffer | undefined;
  /** The link whose worker holds the state at `#round`. */
  #upToDate: Link | null = null;
  #round = 0;
  /** What was played in each round that was unsealed at the time, by rising round. */
  readonly #guessed = new Map<number, RoundCommands>();

  constructor(
    shared: Shared,
    lane: Omit<LaneOptions, "work">,
    reference: Reference,
    view: Game,
    pace: number,
  ) {
    this.#shared = shared;
    this.#reference = reference;
    this.#view = view;
    this.window = shared.settings.predictionWindow;
    this.lane = new Lane({ ...lane, work: (link) => this.#play(link) });
    this.timetable = new Timetable(lane.clock, pace, () => this.lane.wake());
  }

  /** The last round that the window allows. */
  get limit(): number {
    return Math.min(this.#shared.log.firstUnsealed + this.window, MAX_ROUND);
  }

  /** Notes that the reference was replaced. The old draft stays on show unless `anew` or left behind. */
  jump(state: SavedState, anew: boolean): void {
    this.#upToDate = null;
    if (anew || state.round >= this.shown.round) this.#show(state);
  }

  /** The newest whole draft, copied into the view only when someone looks. */
  view(): GameView {
    if (this.#inView !== this.shown) loadState(this.#view, this.shown);
    this.#inView = this.shown;
    return this.#view;
  }

  async #play(link: Link): Promise<boolean> {
    const { log, slice, announcer } = this.#shared;
    const { history } = this.#reference;
    const { firstUnsealed } = log;
    const goal = Math.min(Math.max(firstUnsealed, this.timetable.wholeAt(), this.shown.round), this.limit);
    this.timetable.setAlarm(goal < this.limit ? goal + 1 : null);

    const base = this.#isLost(link) || history.newest.round > this.#round ? history.newest : undefined;
    if (base) {
      this.#guessed.clear();
      this.#round = base.round;
    }
    const from = Math.min(this.#firstWrongRound(), goal);
    const depth = this.#round - from;
    // A replay is never cut short, and a deep one earns as many new rounds, or a slow draft would never gain.
    const following = firstUnsealed - this.#round > FOLLOW_ROUNDS;
    const to = following ? this.#round : Math.min(goal, this.#round + Math.max(slice, depth));
    const script = this.#planRounds(from, to);
    if (!base && depth === 0 && to === from) return false;

    const spare = this.#spare;
    this.#spare = undefined;
    const played = await link.call("playDraft", {
      base,
      from,
      script,
      firstUnsealed,
      window: this.window,
      spare,
    });
    if (history !== this.#reference.history) return true;

    this.#upToDate = link;
    this.#round = to;
    if (to > from) this.timer.add(to - from, played.ms);
    if (depth > 0) {
      this.rollbacks.add(depth);
      announcer.tell("rollback", { round: from, depth });
    }
    played.events.forEach((events, index) => {
      if (from + index >= log.firstUnsealed) announcer.predict(from + index, events);
    });
    // While a rebuilt draft works its way back, the old one stays on show.
    if (to >= Math.min(this.shown.round, goal)) this.#show(played.state, played.state.bytes.buffer);
    else this.#spare = played.state.bytes.buffer;
    return true;
  }

  /** Whether the worker has no state, or one that the log no longer reaches back to. */
  #isLost(link: Link): boolean {
    const [oldestGuess = Infinity] = this.#guessed.keys();
    return this.#upToDate !== link || oldestGuess < this.#shared.log.firstRound;
  }

  #firstWrongRound(): number {
    const { log } = this.#shared;
    const changed = log.takeFirstChange();
    for (const [round, commands] of this.#guessed) {
      if (round >= changed && !sameCommands(commands, log.draftAt(round))) return round;
    }
    return this.#round;
  }

  /** The commands to play, noted for later comparison where they may yet change. */
  #planRounds(from: number, to: number): Script {
    const { log } = this.#shared;
    for (const round of this.#guessed.keys()) {
      if (round < log.firstUnsealed || round >= from) this.#guessed.delete(round);
    }
    return Array.from({ length: to - from }, (_, index) => {
      const commands = log.draftAt(from + index);
      if (from + index >= log.firstUnsealed) this.#guessed.set(from + index, commands);
      return [...commands.values()];
    });
  }

  #show(state: SavedState, ownBuffer?: ArrayBuffer): void {
    this.#spare = this.#ownBuffer;
    this.#ownBuffer = ownBuffer;
    this.shown = state;
    this.#shared.announcer.tell("draft", state.round);
  }
}
