// A pilot's reference, draft and backup, and all that moves them together. What it is given has been checked.
import { LockstepError, messageOf } from "../../base/errors.js";
import { warnOnce } from "../../base/warn.js";
import type { Kinds, Machine, PilotedSimulation, Saved } from "../game/contract.js";
import type { GameError } from "../game/game-error.js";
import { Announcer } from "./announcer.js";
import { CommandLog } from "./command-log.js";
import { Display } from "./display.js";
import { Draft } from "./draft.js";
import type { LaneOptions } from "./lane.js";
import { inlineLinks } from "./link.js";
import { Reference, replaced, type Shared } from "./reference.js";
import { Requests } from "./requests.js";
import type { Settings } from "./settings.js";
import { threadLinks } from "./thread-link.js";
import type { PilotStatus } from "./types.js";

type Commands = readonly Kinds["command"][];

/** A worker gets a slice for each turn of the calling thread, and a page that is busy drawing has few turns. */
const LEAST_THREAD_SLICE = 4;

/** The insides of a pilot. */
export class States {
  readonly log: CommandLog;
  readonly announcer: Announcer;
  readonly requests = new Requests();
  readonly reference: Reference;
  readonly draft: Draft;
  threads: boolean;
  /** For reading states on the calling thread. */
  scratch!: Machine;
  backup!: Saved;
  roundsPerSecond = 1;
  closed: { readonly error: Error; readonly done: Promise<unknown> } | null = null;
  readonly #shared: Shared;
  #recoveries = 0;
  #started = false;

  constructor(
    readonly game: PilotedSimulation,
    readonly settings: Settings,
    tellsEnd: boolean,
  ) {
    const { workers, needsThreads, workerTimeout, clock } = settings;
    this.threads = workers !== undefined;
    this.log = new CommandLog(settings, game);
    this.announcer = new Announcer(game, tellsEnd);
    this.#shared = { settings, log: this.log, announcer: this.announcer, slice: 1 };
    const lane = (name: LaneOptions["name"]): Omit<LaneOptions, "work"> => ({
      name,
      clock,
      inline: !workers,
      openLink: workers ? threadLinks(game.id, workers, workerTimeout, needsThreads) : inlineLinks(game),
      onRecovered: (reason) => {
        if (!this.#started) return;
        this.#recoveries++;
        this.announcer.tell("recovered", { worker: name, reason });
      },
      onFailed: (error) => this.#fallBack(error.cause) || this.#shutDown(error, this.#started),
    });
    const wakeDraft = (): void => this.draft.lane.wake();
    this.reference = new Reference(this.#shared, lane("reference"), wakeDraft, (error) => this.#fail(error));
    this.draft = new Draft(this.#shared, lane("draft"), this.reference);
  }

  /** Starts, or starts over, from a game that it takes over and whose level may be new. */
  async open(start: Machine, roundsPerSecond = this.settings.roundsPerSecond): Promise<void> {
    const { game, settings, draft, reference } = this;
    const { level } = start;
    const viewer = (): Promise<Machine> => game.create(level, { ...settings.run, idle: true });
    const display = new Display(start.show(), [await viewer(), await viewer()]);
    if (this.closed) for (const unused of [start, display]) unused.dispose();
    this.checkOpen();
    this.scratch?.dispose();
    draft.display?.dispose();
    [this.scratch, draft.display, this.backup] = [start, display, start.save()];
    this.roundsPerSecond = roundsPerSecond ?? game.paceOf(level);
    draft.timetable.setPace(this.roundsPerSecond);
    const slice = (this.#shared.slice = game.sliceOf(level));
    const lanes = [reference.lane, draft.lane];
    for (const lane of lanes)
      lane.prepare({ level: game.bareLevel(level), run: settings.run }, slice, replaced());
    if (!this.#started) {
      // The clock is tied to the first round only once the workers are up, so that it starts level with them.
      await Promise.all(lanes.map((lane) => lane.run(() => undefined)));
    }
    this.checkOpen();
    if (this.threads) this.#shared.slice = Math.max(slice, LEAST_THREAD_SLICE);
    for (const lane of lanes) lane.unbar();
    this.restore(this.backup);
    this.#started = true;
  }

  checkOpen(): void {
    if (this.closed) throw this.closed.error;
  }

  add(commands: Commands, verified: boolean): void {
    if (commands.length === 0) return;
    this.log.add(commands, verified);
    this.draft.lane.wake();
  }

  withdraw(commands: Commands): number {
    this.draft.lane.wake();
    return this.log.withdraw(commands);
  }

  sealBefore(round: number): void {
    this.log.sealBefore(round);
    this.#wake();
  }

  /** Checks a user's game or a stranger's snapshot. */
  read(source: unknown): Saved {
    this.scratch.read(source);
    return this.scratch.save();
  }

  restore(state: Saved): number {
    this.log.startOver(state.round);
    this.draft.timetable.calibrate(state.round);
    return this.#jump(state, true);
  }

  resync(state: Saved): number {
    const { firstRound, firstUnsealed } = this.log;
    if (state.round < firstRound) {
      const message = `the state is of round ${state.round}, but commands are kept only from ${firstRound} on`;
      throw new LockstepError("not-found", message);
    }
    this.log.sealBefore(state.round);
    this.#jump(state, false);
    // The commands of skipped rounds may never have arrived, so the log is whole only from here.
    if (state.round > firstUnsealed) this.log.forgetBefore(state.round);
    return state.round;
  }

  status(): PilotStatus {
    const { firstUnsealed, waiting, guesses, kept } = this.log;
    const { display, limit, rollbacks, timetable, timer } = this.draft;
    const draftRound = display.shown.round;
    const referenceRound = this.reference.round;
    const clockRound = timetable.wholeAt();
    return {
      committedRound: firstUnsealed - 1,
      targetRound: firstUnsealed,
      referenceRound,
      draftRound,
      highestRound: Math.max(referenceRound, draftRound),
      backupRound: this.backup.round,
      clockRound,
      referenceBehind: firstUnsealed - referenceRound,
      draftBehind: Math.max(0, clockRound - draftRound),
      stalled: draftRound >= limit && clockRound > limit,
      rollbacks: rollbacks.count,
      rollbackDepth: rollbacks.depth,
      msPerRound: { reference: this.reference.timer.msPerRound, draft: timer.msPerRound },
      commands: { waiting: waiting.weight, guesses: guesses.weight, kept: kept.weight },
      recoveries: this.#recoveries,
    };
  }

  async idle(): Promise<void> {
    this.draft.awaited++;
    this.#wake();
    for (let busy; (busy = this.reference.lane.busy ?? this.draft.lane.busy);) await busy;
    this.draft.awaited--;
    this.checkOpen();
  }

  async close(): Promise<void> {
    this.#shutDown(new LockstepError("closed", "the pilot is closed"), false);
    await this.closed?.done;
    this.scratch?.dispose();
    this.draft.display?.dispose();
  }

  #wake(): void {
    this.reference.lane.wake();
    this.draft.lane.wake();
  }

  #jump(state: Saved, anew: boolean): number {
    const { scratch } = this;
    this.requests.abortAll(replaced());
    scratch.load(state);
    this.announcer.jump(state.round, anew, scratch.outcome());
    this.reference.jump(state, scratch.checksums());
    this.draft.jump(scratch.show(), anew);
    this.#wake();
    return state.round;
  }

  /** Goes on without threads if none would start, and says whether it did. The wrong game's worker is a bug. */
  #fallBack(cause: unknown): boolean {
    const { workers, needsThreads } = this.settings;
    if (!workers || !this.threads || needsThreads || this.#started) return false;
    if (cause instanceof LockstepError && cause.code === "wrong-game") return false;
    this.threads = false;
    for (const { lane } of [this.reference, this.draft]) lane.goInline(inlineLinks(this.game));
    const news = `no worker would start (${messageOf(cause)}), so the game runs on the calling thread`;
    warnOnce(`${news}. ${workers.advice}. Or pass threads: false. See docs/browsers.md.`, workers.advice);
    return true;
  }

  /** The game failed in a sealed round, as it will on every peer. */
  #fail(error: GameError): void {
    const start = this.reference.history.checkpointFor(error.round);
    try {
      this.scratch.load(start);
      error.replay = this.game.failureReplay?.(this.scratch, this.log.script(start.round, error.round + 1));
    } catch {
      // The game's own fault is the news, even if it is too broken to be recorded.
    }
    this.#shutDown(error, true);
  }

  #shutDown(error: LockstepError, announce: boolean): void {
    if (this.closed) return;
    this.draft.timetable.setAlarm(null);
    this.requests.abortAll(error);
    this.announcer.close(announce ? error : undefined);
    this.closed = {
      error,
      done: Promise.all([this.reference.lane.close(error), this.draft.lane.close(error)]),
    };
  }
}
