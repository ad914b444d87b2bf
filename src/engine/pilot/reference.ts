import { LockstepError } from "../../base/errors.js";
import type { Announcer } from "./announcer.js";
import type { CommandLog } from "./command-log.js";
import { CHECKPOINT_ROUNDS, History } from "./history.js";
import { Lane, type LaneOptions } from "./lane.js";
import type { Link } from "./link.js";
import type { Settings } from "./settings.js";
import type { SavedState } from "./simulation.js";
import { RoundTimer } from "./statistics.js";
import type { RoundChecksums } from "./types.js";

/** What the reference and the draft share. */
export interface Shared {
  readonly settings: Settings;
  readonly log: CommandLog;
  readonly announcer: Announcer;
  /** The rounds in one slice of work. */
  readonly slice: number;
}

/** Someone who waits for the reference to reach a round. */
interface Waiter {
  readonly round: number;
  resolve(state: SavedState | Promise<SavedState>): void;
}

/** The calling thread's side of the reference: it feeds the worker sealed rounds and keeps what comes back. */
export class Reference {
  readonly lane: Lane;
  readonly timer = new RoundTimer();
  round = 0;
  /** A new one for each jump, by which work begun before the jump knows that it is void. */
  history!: History;
  readonly #shared: Shared;
  readonly #onCheckpoint: () => void;
  /** The link whose worker holds the state at `round`. */
  #upToDate: Link | null = null;
  #waiters: Waiter[] = [];

  constructor(shared: Shared, lane: Omit<LaneOptions, "work">, onCheckpoint: () => void) {
    this.#shared = shared;
    this.#onCheckpoint = onCheckpoint;
    this.lane = new Lane({ ...lane, work: (link) => this.#play(link) });
  }

  /** Replaces the state. The caller must abort the reads that are under way. */
  jump(state: SavedState, checksums: RoundChecksums): void {
    this.history = new History(this.#shared.settings.historyRounds, state, checksums);
    this.round = state.round;
    this.#upToDate = null;
    this.#waiters = [];
    this.#shared.log.moveReference(state.round);
  }

  /** The state as far as the reference has got. */
  current(): Promise<SavedState> {
    return this.lane.run(async (link) => {
      await this.#rebuild(link);
      return (await link.call("save")).state;
    });
  }

  /** The state at a sealed round, past or yet to come. */
  async at(round: number): Promise<SavedState> {
    const { log, settings } = this.#shared;
    if (round > log.firstUnsealed) {
      const message = `the reference's target is round ${log.firstUnsealed}; commit more to reach ${round}`;
      throw new LockstepError("not-found", message);
    }
    if (round > this.round) return new Promise((resolve) => this.#waiters.push({ round, resolve }));
    const oldest = Math.max(this.history.oldest.round, this.round - settings.historyRounds);
    if (round >= oldest) return this.#replay(round);
    throw new LockstepError("not-found", `round ${round} is no longer kept; the oldest is ${oldest}`);
  }

  async #replay(round: number): Promise<SavedState> {
    const { log, slice } = this.#shared;
    let state = this.history.checkpointFor(round);
    const script = log.script(state.round, round);
    for (let done = 0; done < script.length; done += slice) {
      const from: SavedState = state;
      ({ state } = await this.lane.run((link) =>
        link.call("replay", from, script.slice(done, done + slice)),
      ));
    }
    return state;
  }

  /** Brings a new worker, or one whose state was replaced, to `round`: from a checkpoint and the log. */
  async #rebuild(link: Link): Promise<void> {
    const { log, slice } = this.#shared;
    while (this.#upToDate !== link) {
      const { history } = this;
      const script = log.script(history.newest.round, this.round);
      await link.call("load", history.newest);
      for (let done = 0; done < script.length; done += slice) {
        await link.call("playReference", script.slice(done, done + slice), false);
      }
      if (history === this.history) this.#upToDate = link;
    }
  }

  async #play(link: Link): Promise<boolean> {
    const { log, slice, announcer, settings } = this.#shared;
    if (this.#upToDate !== link) {
      await this.#rebuild(link);
      return true;
    }
    const { history, round: from } = this;
    if (from >= log.firstUnsealed) return false;
    const checkpointRound = history.newest.round + CHECKPOINT_ROUNDS;
    const wanted = Math.min(...this.#waiters.map(({ round }) => round));
    const to = Math.min(log.firstUnsealed, from + slice, checkpointRound, wanted);
    const checkpoint = to === checkpointRound || log.kept.weight > settings.maxCommands;
    const played = await link.call("playReference", log.script(from, to), checkpoint || to === wanted);
    if (history !== this.history) return true;

    this.round = to;
    log.moveReference(to);
    this.timer.add(to - from, played.ms);
    played.checksums.forEach((checksums, index) => {
      history.addChecksums(checksums);
      announcer.confirm(from + index, played.events[index]);
      announcer.tell("round", checksums);
    });
    this.#serveWaiters(played.state);
    if (checkpoint && played.state) this.#keep(played.state);
    return true;
  }

  #serveWaiters(state?: SavedState): void {
    const due = this.#waiters.filter(({ round }) => round <= this.round);
    this.#waiters = this.#waiters.filter(({ round }) => round > this.round);
    // One that came while the slice was under way has been passed, and needs a replay.
    for (const { round, resolve } of due) resolve(round === state?.round ? state : this.#replay(round));
  }

  #keep(state: SavedState): void {
    const { log, settings } = this.#shared;
    this.history.addCheckpoint(state);
    log.forgetBefore(Math.min(this.history.oldest.round, state.round - settings.historyRounds));
    while (log.kept.weight > settings.maxCommands) {
      if (log.firstRound >= this.history.oldest.round && !this.history.dropOldest()) break;
      log.forgetBefore(this.history.oldest.round);
    }
    this.#onCheckpoint();
  }
}
