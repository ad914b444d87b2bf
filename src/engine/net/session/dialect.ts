// All that a session needs to know of its game beyond what the pilot does.
import type { Checksums, Kinds, Machine, PilotedSimulation } from "../../game/contract.js";
import type { EnginePilot } from "../../pilot/pilot.js";
import type { Subject } from "../../replay/writer.js";
import type { Entry } from "../protocol/entry.js";
import type { RoomInfo } from "../types.js";

/** What a room is told of a level. */
export interface LevelFacts {
  readonly levelName: string;
  readonly roundsPerSecond: number;
  readonly mostPlayers: number;
}

/** One game's way of speaking to a room. */
export interface Dialect<K extends Kinds = Kinds> {
  /** The id of a user's game. Liquid War, which protocol 1 was made for, names none. */
  readonly game: string | undefined;
  /** The simulation version. */
  readonly version: number;
  readonly simulation: PilotedSimulation<K>;
  /** A pilot that has yet to be opened. */
  readonly pilot: EnginePilot<K>;
  /** The largest level or snapshot to take from a stranger, and the option that says so. */
  readonly maxParcelBytes: number;
  readonly parcelLimit: string;
  /** The command that an entry stands for; undefined if the game refuses it, as it does on every peer. */
  commandOf(entry: Entry, round: number, node: string, serial: number): K["command"] | undefined;
  /** A copy for a listener. */
  copyCommand(command: K["command"]): K["command"];
  /** In hex. */
  digestOf(checksums: Checksums): string;
  factsOf(level: K["level"]): LevelFacts;
  /** The nodes in a game. */
  nodesOf(game: Machine<K>): string[];
  /** A level that this peer has and that may be the room's. It may fail. */
  findLevel(room: RoomInfo): Promise<K["level"] | undefined> | K["level"] | undefined;
  packLevel(level: K["level"]): Uint8Array;
  /** Reads a stranger's level, which must have that checksum. */
  unpackLevel(data: Uint8Array, checksum: string): K["level"];
  /** A game as the writer of a replay reads it. The code for that may have to be loaded. */
  subjectOf(game: Machine<K>): Subject<K["command"]> | Promise<Subject<K["command"]>>;
  /** Where two states differ, as lines. */
  explain?(ours: Machine<K>, theirs: Machine<K>): string[];
}

/** What a game's own kind of session does when its place in the game changes. */
export interface Seating {
  /** It is back in a seat that an earlier session had. `pending` are commands of that one, not yet sealed. */
  inherit(pending: readonly Entry[]): void;
  /** It has lost its place in the game, and `seated` says whether it has a new one. */
  reset(seated: boolean): void;
  /** A new match has begun, in which it has its seat still. */
  again(): void;
}
