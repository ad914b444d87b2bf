// The pilot as Liquid War's users know it.
import type { LockstepError } from "../../base/errors.js";
import type { SaveOptions } from "../formats/snapshot.js";
import type { Command, CommandInput } from "../kernel/commands.js";
import type { GameEvent } from "../kernel/events.js";
import type { Backend, Game, GameView, Section } from "../kernel/types.js";
import type { Point } from "../level/coordinates.js";
import type { Level } from "../level/level.js";
import type { Frame, PilotSnapshot, PilotState, PilotStatus, SendOptions } from "../../engine/pilot/types.js";
import type { WorkerFactory } from "../../engine/pilot/port.js";
import type { Clock } from "../../base/clock.js";

/** A state to go on from: a game, a snapshot as bytes or hexa, or a DUMP command as text or an object. */
export type StateSource = GameView | Uint8Array | CommandInput;

/** Options of `createPilot`. */
export interface PilotOptions {
  /** The seed, when the pilot starts from a level. Default `""`. */
  readonly seed?: string | number;
  /** The level, when the pilot starts from a snapshot that does not include it. */
  readonly level?: Level;
  /** Default `"wasm"` where the engine has WebAssembly SIMD, and `"js"` elsewhere. */
  readonly backend?: Backend;
  /**
   * False computes on the calling thread, in short slices, and true insists on workers. By default it takes
   * workers where the engine has them, and goes on without, with a warning, if none will start.
   */
  readonly threads?: boolean;
  /** Makes a worker that runs `liquid-lockstep/worker`, where the pilot cannot find it by itself. */
  readonly worker?: WorkerFactory;
  /** Default `systemClock`. At first, the moment of creation is tied to the starting round. */
  readonly clock?: Clock;
  /** The pace of the clock, from 1 to 1,000. Default: the level's `rounds-per-sec`. */
  readonly roundsPerSecond?: number;
  /** How many unsealed rounds the draft may play, from 0 (strict lockstep) to 1,024. Default 32. */
  readonly predictionWindow?: number;
  /** For how many rounds behind the reference checksums, commands and states are kept. Default 4,096. */
  readonly historyRounds?: number;
  /** How far past the committed round a command may be. Default 65,536. */
  readonly maxRoundsAhead?: number;
  /** How many verified commands may wait for the reference, and how many guesses. Default 262,144. */
  readonly maxCommands?: number;
  /** The ms of real time after which a worker that does not answer counts as dead. Default 30,000. */
  readonly workerTimeout?: number;
  /** The `seq` of round 0 in command text. Default 0. */
  readonly seq0?: number | bigint;
}

/** The checksums of the reference after `round` rounds, before that round's commands. */
export interface RoundChecksums {
  readonly round: number;
  readonly checksum: string;
  readonly sections: Readonly<Record<Section, string>>;
}

/** What a pilot tells its listeners, by name, with their arguments. */
export interface PilotEvents {
  /** The draft met an event in an unsealed round. A replay does not repeat it. */
  predicted: [event: GameEvent];
  /** A predicted event turned out not to happen in that round. */
  retracted: [event: GameEvent];
  /** The reference met an event. Each comes exactly once, in order. `predicted`: it was announced before. */
  confirmed: [event: GameEvent, details: { readonly predicted: boolean }];
  /** The reference reached a round. It comes again only for rounds replayed after `resync` or `restore`. */
  round: [checksums: RoundChecksums];
  /** A new whole draft is ready for {@link Pilot.draft}. */
  draft: [round: number];
  /** The draft went back by `depth` rounds, to `round`, because a guess was wrong. */
  rollback: [details: { readonly round: number; readonly depth: number }];
  /** A worker died, and another has taken its place. Nothing was lost. */
  recovered: [details: { readonly worker: "reference" | "draft"; readonly reason: string }];
  /** Workers keep dying, so the pilot has closed. The error's code is `worker-failed`. */
  error: [error: LockstepError];
}

/**
 * Keeps three states of one game. The reference follows the sealed commands alone and is what peers agree
 * on; the draft runs ahead of it on guesses, for display; the backup is the reference as last asked for.
 *
 * A method that throws changes nothing. Bad arguments give `bad-argument`. After `close`, the methods that
 * feed it or wait give `closed`. Calls made in one synchronous run reach the draft together.
 */
export interface Pilot {
  readonly level: Level;
  readonly clock: Clock;
  readonly roundsPerSecond: number;
  /** Whether reference and draft have threads of their own. */
  readonly threads: boolean;
  /** The last sealed round; see {@link PilotStatus.committedRound}. */
  readonly committedRound: number;
  /** See {@link PilotOptions.predictionWindow}. It can be set at any time. */
  predictionWindow: number;

  /**
   * Takes one command or several, all or none, and returns them in normal form. An object without a round
   * gets {@link roundAt}. Order and repeats do not matter. A guess for a sealed round is ignored.
   *
   * @throws LockstepError `bad-command`; `late-command` for a verified command of a sealed round, unless
   * it repeats one still kept; `too-far-ahead` past `maxRoundsAhead`; `queue-full` past `maxCommands` or
   * 4,096 commands in one round.
   */
  send(commands: CommandInput | Iterable<CommandInput>, options?: SendOptions): Command[];
  /**
   * Takes back guesses, as when one was dropped or moved to another round, and returns how many it found.
   * Verified commands stay.
   *
   * @throws LockstepError `bad-command`, also for an object without a round.
   */
  withdraw(commands: CommandInput | Iterable<CommandInput>): number;
  /**
   * Seals all rounds up to and including `round`, by default the highest with a verified command, and
   * drops their guesses. The reference then plays on to `round + 1`. A round already sealed does nothing.
   */
  commit(round?: number): void;

  /** The newest whole draft, without waiting. The view is reused, and changes only in a later call. */
  draft(): GameView;
  /** The last two drafts, and how far the clock is between them. The views are reused as `draft`'s is. */
  frame(): Frame<GameView>;
  /**
   * An independent copy of a state. `"reference"` is as far as it has got. A round must be sealed and
   * within `historyRounds`, or this rejects with `not-found`; if the reference is short of it, this waits.
   * Rejects with `aborted` if `resync` or `restore` replaces the state first.
   */
  copy(state?: PilotState): Promise<Game>;
  /** Like {@link copy}, but as a snapshot, packed on the reference's thread. */
  snapshot(state?: PilotState, options?: SaveOptions): Promise<PilotSnapshot>;
  /** The reference's checksums at a round, by default its newest; undefined if not reached or not kept. */
  checksumsAt(round?: number): RoundChecksums | undefined;

  /** Makes the reference, as far as it has got, the backup. Resolves to its round. */
  backup(): Promise<number>;
  /**
   * Starts over from a state, by default the backup: forgets all commands, seals and checksums, and ties
   * the clock to that round. Rounds played from there confirm their events anew. Returns the round.
   *
   * @throws LockstepError `wrong-level`, or what `loadSnapshot` gives for a damaged snapshot.
   */
  restore(source?: StateSource): number;
  /**
   * Replaces the reference with a peer's state of the same game, to heal or to skip ahead, and returns its
   * round. The rounds before it count as sealed. Later commands, seals, guesses and the clock stay, so the
   * reference plays on to its target. No confirmed event is repeated; those of skipped rounds never come.
   *
   * @throws LockstepError as {@link restore} does; `not-found` if the commands since are no longer kept.
   */
  resync(source: StateSource): number;

  /** Ties a time on the pilot's clock, by default now, to a round, which may have a fraction. */
  calibrate(round: number, time?: number): void;
  /** Puts the clock forward by some rounds, which may have a fraction. */
  speedUp(rounds: number): void;
  /** Puts the clock back by some rounds, which may have a fraction. The draft waits; it does not go back. */
  slowDown(rounds: number): void;
  /** The clock's round at a time, by default now, with its fraction. */
  clockAt(time?: number): number;
  /** The round to stamp on a command made at a time, by default now: the clock's, or the first unsealed. */
  roundAt(time?: number): number;
  /** Wraps or clamps a position, which may have fractions, onto the map by the level's polarity. */
  fixCursor(x: number, y: number): Point;

  /** Rounds and statistics, without waiting. */
  status(): PilotStatus;
  /** One line that describes the pilot. */
  toString(): string;
  /** Adds a listener, and returns a function that removes it. It may call the pilot. */
  on<Name extends keyof PilotEvents>(
    name: Name,
    listener: (...details: PilotEvents[Name]) => void,
  ): () => void;
  /** Resolves when the reference is at its target and the draft is as far as clock and window allow. */
  idle(): Promise<void>;
  /** Stops the threads and timers, and rejects what is pending with `closed`. It may be called again. */
  close(): Promise<void>;
}
