// Sessions as Liquid War's users know them.
/* eslint-disable @typescript-eslint/no-empty-object-type -- each of four types is declared again with what all games have */
import type { Clock } from "../../base/clock.js";
import type { LockstepError } from "../../base/errors.js";
import type { MatchControls, MatchEvents, PeerOptions, RoomRules } from "../../engine/net/match-types.js";
import type { Desync, Peer, Role, RoomInfo, SessionState, SessionStats } from "../../engine/net/types.js";
import type { WorkerFactory } from "../../engine/pilot/port.js";
import type { Action, Command } from "../kernel/commands.js";
import type { Backend } from "../kernel/types.js";
import type { Color } from "../level/colors.js";
import type { Level } from "../level/level.js";
import type { Pilot } from "../pilot/types.js";

/** What a new room plays. Give `level` or `snapshot`. */
export interface RoomSettings {
  /** The level. With `snapshot`, it is needed only if that does not include one. */
  readonly level?: Level;
  /** Default: a random one. At most 256 characters. */
  readonly seed?: string | number;
  /** A state to go on from, such as `Session.snapshot` gives. Its nodes' seats are kept for their keys. */
  readonly snapshot?: Uint8Array;
  /** Default: the room's name. At most 128 characters. */
  readonly title?: string;
  /** Default: the level's `name`, if it is a loaded map. At most 128 characters. */
  readonly levelName?: string;
  /** Rounds start once this many players are in. Default 1. */
  readonly minPlayers?: number;
  /** Default and at most: the level's `max-nb-nodes`. */
  readonly maxPlayers?: number;
  /** From 0 to 128. Default 16. */
  readonly maxSpectators?: number;
}

/** The options that {@link JoinRoomOptions} and {@link CreateRoomOptions} share. */
export interface SessionOptions {
  /** Default `"player"`. */
  readonly role?: Role;
  /** What other peers see. At most 32 characters. Default `""`. */
  readonly name?: string;
  /**
   * The room's password. A room created with one needs it from everyone. With a password, joining a room
   * that has none fails with `wrong-password`. Empty text is no password.
   */
  readonly password?: string;
  /**
   * A secret of at least 16 characters that owns this peer's node id and seat. Default: a random one.
   * Store {@link Session.key} and pass it here to get the same army back after a restart.
   */
  readonly key?: string;
  /** See {@link Session.inputDelay}. Default 0. */
  readonly inputDelay?: number;
  /** The ms without an answer after which the connection counts as lost. Default 10,000. */
  readonly timeout?: number;
  /** For how many ms to try to reconnect; 0 does not try. Default 30,000. */
  readonly reconnectTimeout?: number;
  /** False keeps all traffic on the connection, even where a lane of datagrams is offered. Default true. */
  readonly lane?: boolean;
  /** The most cells, over all layers, of a level that another peer sends. Default 4,194,304. */
  readonly maxLevelCells?: number;
  /** Gives up joining. It has no effect once the session is open. */
  readonly signal?: AbortSignal;
  /** Default `systemClock`. */
  readonly clock?: Clock;
  /** As for `createPilot`. */
  readonly backend?: Backend;
  /** As for `createPilot`. */
  readonly threads?: boolean;
  /** As for `createPilot`. */
  readonly worker?: WorkerFactory;
  /** As for `createPilot`, but by default a second's rounds, and at least 32. */
  readonly predictionWindow?: number;
}

/** Options of `joinRoom`. */
export interface JoinRoomOptions extends SessionOptions {
  /** The room's name, of 1 to 64 characters. */
  readonly room: string;
  /**
   * A level that this peer has, or a function that looks for one, say by `levelName`. If its checksum is
   * not the room's, or the function fails, the room's level is downloaded instead.
   */
  readonly level?: Level | ((room: RoomInfo) => Level | undefined | Promise<Level | undefined>);
  /** Creates the room with these settings if there is none of that name. */
  readonly create?: RoomSettings;
}

/** Options of `createRoom`. */
export interface CreateRoomOptions extends SessionOptions, RoomSettings {
  /** The room's name, of 1 to 64 characters. Default: a random one. */
  readonly room?: string;
}

/** A desync of this peer, with the evidence. Write the two snapshots to files for `liquid-lockstep diff`. */
export interface DesyncReport extends Desync {
  /** The round of both snapshots: `round` itself where both peers could still give it, or a later one. */
  readonly snapshotRound: number;
  /** The state that this peer had, with the level. */
  readonly ours: Uint8Array;
  /** The state that it was healed with, likewise. */
  readonly theirs: Uint8Array;
}

/** What a session tells its listeners. The game's own events come from `session.pilot.on`. */
export interface SessionEvents {
  state: [state: SessionState];
  /** Someone came, went, or lost or regained the connection. */
  peers: [peers: readonly Peer[]];
  /** A round was sealed. Rounds come once each, in order, from `startRound` on, but see `resynced`. */
  sealed: [round: number, commands: readonly Command[]];
  /**
   * The reference was replaced by another peer's state at this round, to heal it or after a long absence.
   * If rounds were skipped, `missed` says which.
   */
  resynced: [round: number];
  /** A peer, perhaps this one, was found wrong. The session heals it without being asked. */
  desync: [desync: Desync];
  /** This peer was wrong and has been healed. */
  healed: [report: DesyncReport];
  /** The session ended, other than by `close`. The pilot stays open, with the last sealed state. */
  ended: [error: LockstepError];
}

/** One peer's part in a room. It feeds a pilot: draw `session.pilot.draft()`, and leave the feeding to it. */
export interface Session {
  /** For reading and listening. Do not send to it, commit, restore, close it or set its clock. */
  readonly pilot: Pilot;
  /** The room's level. It is the very object that was given, if its checksum matched. */
  readonly level: Level;
  /** The room as it is now. */
  readonly room: RoomInfo;
  /** Whether this session created the room. */
  readonly created: boolean;
  /** This peer's node id. */
  readonly node: string;
  /** The secret that owns the node id; see {@link SessionOptions.key}. */
  readonly key: string;
  readonly role: Role;
  /** The first round that `sealed` tells of. `pilot.copy(startRound)` is the state to play it on. */
  readonly startRound: number;
  readonly state: SessionState;
  /** Why the session ended, unless by `close`: `sequencer-lost`, or the code it was dropped with. */
  readonly error: LockstepError | undefined;
  /** Everyone in the room, this peer included: players first, each kind in order of arrival. */
  readonly peers: readonly Peer[];
  /** The last time this peer was healed. */
  readonly lastDesync: DesyncReport | undefined;
  /**
   * The rounds, from 0 to 100, between local input and its effect. Each takes one round off the depth of
   * rollbacks. It can be set at any time, which throws `bad-argument` out of range.
   */
  inputDelay: number;

  /**
   * Adds a cursor for this node and returns its id. A node may have several, for bots or a shared screen.
   * If the game has no place for it, the pilot confirms a `refused` event.
   *
   * @throws LockstepError as {@link send} does.
   */
  addCursor(color: Color): string;
  /** The ids of this node's cursors, also those on their way in. A returning player finds its own here. */
  cursors(): string[];
  /**
   * Sends one action or several, all or none, and shows them in the draft. Call it as often as the pointer
   * moves: one SET a round goes out for each cursor, the newest, and no shot is lost. Commands, such as a
   * bot's, will do as well; their `round` is ignored. What is sent while reconnecting is delivered after.
   *
   * @throws LockstepError `bad-command` if one is malformed, names another node, or is a REGISTER,
   * UNREGISTER or DUMP; `too-large` for SEED data past 256 characters; `not-a-player` for a spectator;
   * `queue-full` past 4,096 undelivered commands; `closed` once the session has ended.
   */
  send(actions: Action | Iterable<Action>): void;
  /** Figures for a status line, without waiting. */
  stats(): SessionStats;
  /**
   * The state after the last sealed round, with its level. It works after the session has ended too, so a
   * new room can go on from it. Rejects with `closed` after `close`.
   */
  snapshot(): Promise<Uint8Array>;
  /** Adds a listener, and returns a function that removes it. */
  on<Name extends keyof SessionEvents>(
    name: Name,
    listener: (...details: SessionEvents[Name]) => void,
  ): () => void;
  /** Leaves the room, after the commands sent so far, and closes the pilot. It may be called again. */
  close(): Promise<void>;
}

/** What the next match is played on. What is left out stays, except that the seed is drawn anew. */
export type NextMatch = Pick<RoomSettings, "level" | "levelName" | "seed">;

/** Options of `quickMatch`. `create` is for the room that is made if none is open. */
export interface QuickMatchOptions extends Omit<JoinRoomOptions, "room" | "password" | "create"> {
  readonly create: RoomSettings;
}

/** A room's rules are among its settings. */
export interface RoomSettings extends RoomRules {}
/** So are these among a session's options. */
export interface SessionOptions extends PeerOptions {}
/** A session also tells of the match. */
export interface SessionEvents extends MatchEvents {}
/** A session also runs the match. A new match gives each node its cursors again. */
export interface Session extends MatchControls<NextMatch> {}
