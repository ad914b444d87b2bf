import { LockstepError } from "../../base/errors.js";
import { checkInteger } from "../../base/integers.js";
import { checkOptionNames } from "../../base/options.js";
import { quote } from "../../base/text.js";
import type { SaveOptions } from "../../liquid/formats/snapshot.js";
import { toCommand } from "../../liquid/kernel/command-text.js";
import { MAX_ROUND, type Command, type CommandInput } from "../../liquid/kernel/commands.js";
import type { Game, GameView } from "../../liquid/kernel/types.js";
import { wrapPoint, type Point } from "../../liquid/level/coordinates.js";
import type { Level } from "../../liquid/level/level.js";
import { Announcer } from "./announcer.js";
import type { Clock } from "../../base/clock.js";
import { CommandLog, tooManyCommands } from "./command-log.js";
import { Draft } from "./draft.js";
import type { LaneOptions } from "./lane.js";
import { inlineLinks, threadLinks } from "./link.js";
import { Reference } from "./reference.js";
import { Requests } from "./requests.js";
import {
  checkBoolean,
  checkNumber,
  checkOption,
  resolveSettings,
  sliceRounds,
  type Settings,
} from "./settings.js";
import {
  bareLevel,
  checksumsOf,
  copyState,
  gameFrom,
  loadState,
  readState,
  saveState,
  type SavedState,
} from "./simulation.js";
import type {
  Pilot,
  PilotEvents,
  PilotOptions,
  PilotSnapshot,
  PilotState,
  PilotStatus,
  RoundChecksums,
  SendOptions,
  StateSource,
} from "./types.js";

type Commands = CommandInput | Iterable<CommandInput>;

/** The one implementation of {@link Pilot}, where its methods are documented. */
class LockstepPilot implements Pilot {
  readonly level: Level;
  readonly clock: Clock;
  readonly roundsPerSecond: number;
  readonly threads: boolean;
  readonly #settings: Settings;
  readonly #log: CommandLog;
  readonly #announcer = new Announcer();
  readonly #requests = new Requests();
  readonly #reference: Reference;
  readonly #draft: Draft;
  /** For reading and copying states on the calling thread. */
  readonly #scratch: Game;
  #backup: SavedState;
  #recoveries = 0;
  #started = false;
  #closed: { readonly error: Error; readonly done: Promise<unknown> } | null = null;

  private constructor(game: Game, settings: Settings) {
    const { level, backend } = game;
    this.level = level;
    this.clock = settings.clock;
    this.roundsPerSecond = settings.roundsPerSecond ?? level.rules["rounds-per-sec"];
    this.threads = settings.threads;
    this.#settings = settings;
    this.#log = new CommandLog(settings);
    this.#scratch = game;
    this.#backup = saveState(game);

    const shared = { settings, log: this.#log, announcer: this.#announcer, slice: sliceRounds(level) };
    const lane = (name: LaneOptions["name"]): Omit<LaneOptions, "work"> => ({
      name,
      openLink: settings.threads ? threadLinks(settings.workerTimeout) : inlineLinks(),
      setup: { level: bareLevel(level), backend },
      clock: settings.clock,
      onRecovered: (reason) => {
        if (!this.#started) return;
        this.#recoveries++;
        this.#announcer.tell("recovered", { worker: name, reason });
      },
      onFailed: (error) => this.#shutDown(error, this.#started),
    });
    this.#reference = new Reference(shared, lane("reference"), () => this.#draft.lane.wake());
    this.#draft = new Draft(shared, lane("draft"), this.#reference, game.clone(), this.roundsPerSecond);
  }

  static async start(start: Level | StateSource, options: PilotOptions, settings: Settings): Promise<Pilot> {
    const pilot = new LockstepPilot(await gameFrom(start, options), settings);
    // The clock is tied to the first round only once the workers are up, so that it starts level with them.
    await Promise.all([pilot.#reference, pilot.#draft].map(({ lane }) => lane.run(async () => undefined)));
    pilot.restore();
    pilot.#started = true;
    return pilot;
  }

  get committedRound(): number {
    return this.#log.firstUnsealed - 1;
  }

  get predictionWindow(): number {
    return this.#draft.window;
  }

  set predictionWindow(rounds: number) {
    this.#draft.window = checkOption("predictionWindow", rounds ?? null);
    this.#draft.lane.wake();
  }

  send(commands: Commands, options: SendOptions = {}): Command[] {
    checkOptionNames(options, ["verified"]);
    const verified = checkBoolean("verified", options.verified ?? true);
    const checked = this.#check(commands, verified, this.roundAt());
    this.#log.add(checked, verified);
    this.#draft.lane.wake();
    return checked;
  }

  withdraw(commands: Commands): number {
    const found = this.#log.withdraw(this.#check(commands, false));
    this.#draft.lane.wake();
    return found;
  }

  commit(round = this.#log.highestVerified): void {
    this.#checkOpen();
    this.#log.sealBefore(checkInteger("the round to commit", round, -1, MAX_ROUND - 1) + 1);
    this.#wake();
  }

  draft(): GameView {
    return this.#draft.view();
  }

  copy(state: PilotState = "reference"): Promise<Game> {
    return this.#requests.run(async () => {
      loadState(this.#scratch, await this.#read(state));
      return this.#scratch.clone();
    });
  }

  snapshot(state: PilotState = "reference", options: SaveOptions = {}): Promise<PilotSnapshot> {
    return this.#requests.run(async (signal) => {
      checkOptionNames(options, ["includeLevel"]);
      const includeLevel = checkBoolean("includeLevel", options.includeLevel ?? true);
      const saved = await this.#read(state);
      signal.throwIfAborted();
      const data = await this.#reference.lane.run((link) => link.call("pack", saved, includeLevel));
      return { round: saved.round, data };
    });
  }

  checksumsAt(round = this.#reference.round): RoundChecksums | undefined {
    return this.#reference.history.checksumsAt(round);
  }

  backup(): Promise<number> {
    return this.#requests.run(async (signal) => {
      const state = await this.#read("reference");
      signal.throwIfAborted();
      this.#backup = state;
      return state.round;
    });
  }

  restore(source?: StateSource): number {
    this.#checkOpen();
    const state = source === undefined ? this.#backup : readState(this.#scratch, source, this.#settings.seq0);
    this.#log.startOver(state.round);
    this.#draft.timetable.calibrate(state.round);
    return this.#jump(state, true);
  }

  resync(source: StateSource): number {
    this.#checkOpen();
    const state = readState(this.#scratch, source, this.#settings.seq0);
    const { firstRound, firstUnsealed } = this.#log;
    if (state.round < firstRound) {
      const message = `the state is of round ${state.round}, but commands are kept only from ${firstRound} on`;
      throw new LockstepError("not-found", message);
    }
    this.#log.sealBefore(state.round);
    this.#jump(state, false);
    // The commands of skipped rounds may never have arrived, so the log is whole only from here.
    if (state.round > firstUnsealed) this.#log.forgetBefore(state.round);
    return state.round;
  }

  calibrate(round: number, time = this.clock.now()): void {
    this.#checkOpen();
    this.#draft.timetable.calibrate(
      checkNumber("the round", round, -MAX_ROUND, MAX_ROUND),
      checkNumber("the time", time),
    );
    this.#draft.lane.wake();
  }

  speedUp(rounds: number): void {
    this.#shift(rounds, 1);
  }

  slowDown(rounds: number): void {
    this.#shift(rounds, -1);
  }

  clockAt(time = this.clock.now()): number {
    return this.#draft.timetable.exactAt(checkNumber("the time", time));
  }

  roundAt(time = this.clock.now()): number {
    return Math.max(this.#log.firstUnsealed, this.#draft.timetable.wholeAt(checkNumber("the time", time)));
  }

  fixCursor(x: number, y: number): Point {
    return wrapPoint(this.level, { x, y });
  }

  status(): PilotStatus {
    const { firstUnsealed, waiting, guesses, kept } = this.#log;
    const { shown, limit, rollbacks, timetable, timer } = this.#draft;
    const referenceRound = this.#reference.round;
    const clockRound = timetable.wholeAt();
    return {
      committedRound: this.committedRound,
      targetRound: firstUnsealed,
      referenceRound,
      draftRound: shown.round,
      highestRound: Math.max(referenceRound, shown.round),
      backupRound: this.#backup.round,
      clockRound,
      referenceBehind: firstUnsealed - referenceRound,
      draftBehind: Math.max(0, clockRound - shown.round),
      stalled: shown.round >= limit && clockRound > limit,
      rollbacks: rollbacks.count,
      rollbackDepth: rollbacks.depth,
      msPerRound: { reference: this.#reference.timer.msPerRound, draft: timer.msPerRound },
      commands: { waiting: waiting.weight, guesses: guesses.weight, kept: kept.weight },
      recoveries: this.#recoveries,
    };
  }

  toString(): string {
    const { referenceRound, targetRound, draftRound, clockRound, backupRound } = this.status();
    const { width, height, depth } = this.level;
    const mode = this.#closed ? "closed" : this.threads ? "threaded" : "inline";
    const rounds = `reference ${referenceRound} of ${targetRound}, draft ${draftRound}, backup ${backupRound}`;
    return `${mode} pilot on ${width}x${height}x${depth}: ${rounds}, clock ${clockRound}`;
  }

  on<Name extends keyof PilotEvents>(
    name: Name,
    listener: (...details: PilotEvents[Name]) => void,
  ): () => void {
    return this.#announcer.on(name, listener);
  }

  async idle(): Promise<void> {
    this.#wake();
    for (let busy; (busy = this.#reference.lane.busy ?? this.#draft.lane.busy);) await busy;
    this.#checkOpen();
  }

  async close(): Promise<void> {
    this.#shutDown(new LockstepError("closed", "the pilot is closed"), false);
    await this.#closed?.done;
  }

  #checkOpen(): void {
    if (this.#closed) throw this.#closed.error;
  }

  #check(commands: Commands, verified: boolean, defaultRound?: number): Command[] {
    this.#checkOpen();
    const { maxCommands, seq0 } = this.#settings;
    const many = typeof commands === "object" && commands !== null && Symbol.iterator in commands;
    const checked: Command[] = [];
    for (const command of many ? commands : [commands]) {
      if (checked.length === maxCommands) throw tooManyCommands(maxCommands, verified);
      checked.push(Object.freeze(toCommand(command, defaultRound, { seq0 })));
    }
    return checked;
  }

  #wake(): void {
    this.#reference.lane.wake();
    this.#draft.lane.wake();
  }

  #shift(rounds: number, sign: number): void {
    this.#checkOpen();
    this.#draft.timetable.shift(sign * checkNumber("rounds", rounds, -MAX_ROUND, MAX_ROUND));
    this.#draft.lane.wake();
  }

  async #read(state: PilotState): Promise<SavedState> {
    this.#checkOpen();
    if (state === "reference") return this.#reference.current();
    if (state === "draft") return copyState(this.#draft.shown);
    if (state === "backup") return this.#backup;
    if (typeof state === "number") return this.#reference.at(checkInteger("the round", state, 0, MAX_ROUND));
    const choices = '"reference", "draft", "backup" or a round';
    throw new LockstepError("bad-argument", `the state must be ${choices}, not ${quote(state)}`);
  }

  #jump(state: SavedState, anew: boolean): number {
    this.#requests.abortAll(new LockstepError("aborted", "the state was replaced before it could be read"));
    loadState(this.#scratch, state);
    this.#announcer.jump(state.round, anew);
    this.#reference.jump(state, checksumsOf(this.#scratch));
    this.#draft.jump(state, anew);
    this.#wake();
    return state.round;
  }

  #shutDown(error: LockstepError, announce: boolean): void {
    if (this.#closed) return;
    this.#draft.timetable.setAlarm(null);
    this.#requests.abortAll(error);
    this.#announcer.close(announce ? error : undefined);
    this.#closed = {
      error,
      done: Promise.all([this.#reference.lane.close(error), this.#draft.lane.close(error)]),
    };
  }
}

/**
 * Starts a pilot on a new game of a level, or from a game, a snapshot or a DUMP. Close it when done: its
 * threads keep a process alive.
 *
 * Rejects with a LockstepError: `bad-argument` for a bad option, `worker-failed` if no worker will start,
 * and what `createGame` or `loadSnapshot` gives.
 */
export async function createPilot(start: Level | StateSource, options: PilotOptions = {}): Promise<Pilot> {
  const settings = resolveSettings(options);
  const starting = LockstepPilot.start(start, options, settings);
  settings.clock.hold?.(starting);
  return starting;
}
