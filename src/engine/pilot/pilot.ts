// The one pilot, for every game. Its members are documented in `GamePilot` and in Liquid War's `Pilot`.
import type { Clock } from "../../base/clock.js";
import { LockstepError } from "../../base/errors.js";
import { checkInteger, clamp } from "../../base/integers.js";
import { checkOptionNames } from "../../base/options.js";
import { quote } from "../../base/text.js";
import { MAX_ROUND, type Checksums, type Kinds, type Machine } from "../game/contract.js";
import type { PilotedSimulation, Saved } from "../game/contract.js";
import { tooManyCommands } from "./command-log.js";
import { errorOf } from "./engine.js";
import { checkBoolean, checkNumber, checkOption, type Settings } from "./settings.js";
import { States } from "./states.js";
import type { Frame, GamePilotEvents, PilotSnapshot, PilotState, PilotStatus, SendOptions } from "./types.js";

/** Checks what users give it, and leaves the work to its {@link States}. */
export class EnginePilot<K extends Kinds = Kinds> {
  readonly #states: States;
  readonly #game: PilotedSimulation<K>;

  /** `tellsEnd`: the game's end is confirmed even if its round was skipped. It is of no use until opened. */
  constructor(game: PilotedSimulation<K>, settings: Settings, tellsEnd = false) {
    this.#game = game;
    this.#states = new States(game, settings, tellsEnd);
  }

  /** A pilot's insides, for a session. */
  static statesOf(pilot: EnginePilot): States {
    return pilot.#states;
  }

  /** Starts a pilot from a game, which it takes over. */
  static async open<Opened extends EnginePilot>(pilot: Opened, start: Machine): Promise<Opened> {
    await pilot.#states.open(start);
    return pilot;
  }

  get level(): K["level"] {
    return this.#states.scratch.level;
  }

  get clock(): Clock {
    return this.#states.settings.clock;
  }

  get roundsPerSecond(): number {
    return this.#states.roundsPerSecond;
  }

  get threads(): boolean {
    return this.#states.threads;
  }

  get committedRound(): number {
    return this.#states.log.firstUnsealed - 1;
  }

  get predictionWindow(): number {
    return this.#states.draft.window;
  }

  set predictionWindow(rounds: number) {
    this.#states.draft.window = checkOption("predictionWindow", rounds ?? null);
    this.#states.draft.lane.wake();
  }

  send(commands: unknown, options: SendOptions = {}): K["command"][] {
    checkOptionNames(options, ["verified"]);
    const verified = checkBoolean("verified", options.verified ?? true);
    const checked = this.#check(commands, verified, this.roundAt());
    this.#states.add(checked, verified);
    return checked;
  }

  withdraw(commands: unknown): number {
    return this.#states.withdraw(this.#check(commands, false));
  }

  commit(round = this.#states.log.highestVerified): void {
    this.#states.checkOpen();
    this.#states.sealBefore(checkInteger("the round to commit", round, -1, MAX_ROUND - 1) + 1);
  }

  draft(): K["view"] {
    return this.#states.draft.display.current();
  }

  frame(): Frame<K["view"]> {
    const { display, timetable } = this.#states.draft;
    const fraction = clamp(timetable.exactAt() - display.shown.round, 0, 1);
    return { previous: display.previous(), current: display.current(), fraction };
  }

  copy(state: PilotState = "reference"): Promise<K["copy"]> {
    const { requests, settings } = this.#states;
    return requests.run(async () => {
      const { level } = this;
      const saved = await this.#read(state);
      const copy = await this.#game.create(level, { ...settings.run, idle: true });
      copy.load(saved);
      return copy.handle;
    });
  }

  snapshot(
    state: PilotState = "reference",
    options: { includeLevel?: boolean } = {},
  ): Promise<PilotSnapshot> {
    const { requests, reference } = this.#states;
    return requests.run(async (signal) => {
      checkOptionNames(options, ["includeLevel"]);
      const includeLevel = checkBoolean("includeLevel", options.includeLevel ?? true);
      const saved = await this.#read(state);
      signal.throwIfAborted();
      const { data, fault } = await reference.lane.run((link) => link.call("pack", saved, includeLevel));
      if (fault) throw errorOf(fault);
      return { round: saved.round, data: data as Uint8Array };
    });
  }

  checksumsAt(round = this.#states.reference.round): Checksums | undefined {
    return this.#states.reference.history.checksumsAt(round);
  }

  backup(): Promise<number> {
    return this.#states.requests.run(async (signal) => {
      const state = await this.#read("reference");
      signal.throwIfAborted();
      this.#states.backup = state;
      return state.round;
    });
  }

  restore(source?: unknown): number {
    const states = this.#states;
    states.checkOpen();
    return states.restore(source === undefined ? states.backup : states.read(source));
  }

  resync(source: unknown): number {
    this.#states.checkOpen();
    return this.#states.resync(this.#states.read(source));
  }

  calibrate(round: number, time = this.clock.now()): void {
    const { draft } = this.#states;
    this.#states.checkOpen();
    draft.timetable.calibrate(
      checkNumber("the round", round, -MAX_ROUND, MAX_ROUND),
      checkNumber("the time", time),
    );
    draft.lane.wake();
  }

  speedUp(rounds: number): void {
    this.#shift(rounds, 1);
  }

  slowDown(rounds: number): void {
    this.#shift(rounds, -1);
  }

  clockAt(time = this.clock.now()): number {
    return this.#states.draft.timetable.exactAt(checkNumber("the time", time));
  }

  roundAt(time = this.clock.now()): number {
    const { log, draft } = this.#states;
    return Math.max(log.firstUnsealed, draft.timetable.wholeAt(checkNumber("the time", time)));
  }

  status(): PilotStatus {
    return this.#states.status();
  }

  toString(): string {
    const { referenceRound, targetRound, draftRound, clockRound, backupRound } = this.status();
    const mode = this.#states.closed ? "closed" : this.threads ? "threaded" : "inline";
    const rounds = `reference ${referenceRound} of ${targetRound}, draft ${draftRound}, backup ${backupRound}`;
    return `${mode} pilot ${this.#game.describe(this.level)}: ${rounds}, clock ${clockRound}`;
  }

  on(name: keyof GamePilotEvents, listener: (...details: never) => void): () => void {
    return this.#states.announcer.listeners.add(name, listener as () => void);
  }

  idle(): Promise<void> {
    return this.#states.idle();
  }

  close(): Promise<void> {
    return this.#states.close();
  }

  #check(commands: unknown, verified: boolean, defaultRound?: number): K["command"][] {
    this.#states.checkOpen();
    const { maxCommands } = this.#states.settings;
    const many = typeof commands === "object" && commands !== null && Symbol.iterator in commands;
    const checked: K["command"][] = [];
    for (const command of many ? (commands as Iterable<unknown>) : [commands]) {
      if (checked.length === maxCommands) throw tooManyCommands(maxCommands, verified);
      checked.push(Object.freeze(this.#game.check(command, defaultRound)));
    }
    return checked;
  }

  #shift(rounds: number, sign: number): void {
    const { draft } = this.#states;
    this.#states.checkOpen();
    draft.timetable.shift(sign * checkNumber("rounds", rounds, -MAX_ROUND, MAX_ROUND));
    draft.lane.wake();
  }

  async #read(state: PilotState): Promise<Saved> {
    const { reference, draft, backup } = this.#states;
    this.#states.checkOpen();
    if (state === "reference") return reference.current();
    if (state === "backup") return backup;
    if (typeof state === "number") return reference.at(checkInteger("the round", state, 0, MAX_ROUND));
    if (state === "draft") {
      const { shown } = draft.display;
      return this.#game.showsAll ? { ...shown, bytes: shown.bytes?.slice() } : draft.save();
    }
    const choices = '"reference", "draft", "backup" or a round';
    throw new LockstepError("bad-argument", `the state must be ${choices}, not ${quote(state)}`);
  }
}
