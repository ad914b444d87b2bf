// Sessions as the users of their own games know them.
import type { LockstepError } from "../../../base/errors.js";
import type { GameCommand, GameDefinition, GameTypes } from "../../game/types.js";
import type { GamePilot, GameRunOptions } from "../../pilot/types.js";
import type { MatchControls, MatchEvents } from "../match-types.js";
import type { Desync, Peer, Role, RoomInfo, SessionState, SessionStats } from "../types.js";
import type { RoomBasics } from "./plan.js";
import type { ConnectOptions } from "./settings.js";

/** What a new room of a user's game plays. */
export interface GameRoomSettings<Types extends GameTypes = GameTypes> extends RoomBasics {
  /** Plain data for the game's `setup`, of up to 4 MiB. Peers that join are sent it. */
  readonly setup?: Types["setup"];
}

/** The options that all ways into a room of a user's game share. */
export interface GameSessionOptions<Types extends GameTypes = GameTypes>
  extends ConnectOptions, GameRunOptions {
  readonly game: GameDefinition<Types>;
}

/** Options of `joinRoom` for a user's game. */
export interface JoinGameOptions<Types extends GameTypes = GameTypes> extends GameSessionOptions<Types> {
  /** The room's name, of 1 to 64 characters. */
  readonly room: string;
  /** Creates the room with these settings if there is none of that name. */
  readonly create?: GameRoomSettings<NoInfer<Types>>;
}

/** Options of `createRoom` for a user's game. */
export interface CreateGameOptions<Types extends GameTypes = GameTypes>
  extends GameSessionOptions<Types>, GameRoomSettings<NoInfer<Types>> {
  /** The room's name, of 1 to 64 characters. Default: a random one. */
  readonly room?: string;
}

/** Options of `quickMatch` for a user's game. `create` is for the room that is made if none is open. */
export type QuickGameOptions<Types extends GameTypes = GameTypes> = Omit<
  JoinGameOptions<Types>,
  "room" | "password"
>;

/** What the next match plays. What is left out stays, except that the seed is drawn anew. */
export type NextGame<Types extends GameTypes = GameTypes> = Pick<
  GameRoomSettings<Types>,
  "setup" | "levelName" | "seed"
>;

/** A desync of this peer, with the evidence. */
export interface GameDesyncReport extends Desync {
  /** Up to 20 lines such as `units[3].hp: 40 / 41`, with this peer's value first. */
  readonly differences: readonly string[];
  /** The round of those and of both snapshots: `round` itself where it could still be had, or a later one. */
  readonly snapshotRound: number;
  /** The state that this peer had. */
  readonly ours: Uint8Array;
  /** The state that it was healed with. */
  readonly theirs: Uint8Array;
}

/** What the session of a user's game tells its listeners. The game's own events come from `session.pilot.on`. */
export interface GameSessionEvents<Types extends GameTypes = GameTypes> extends MatchEvents {
  state: [state: SessionState];
  /** Someone came, went, or changed. */
  peers: [peers: readonly Peer[]];
  /** A round was sealed. Rounds come once each, in order, from `startRound` on, but see `missed`. */
  sealed: [round: number, commands: readonly GameCommand<Types>[]];
  /** The reference was replaced by another peer's state at this round. */
  resynced: [round: number];
  /** A peer, perhaps this one, was found wrong. The session heals it without being asked. */
  desync: [desync: Desync];
  /** This peer was wrong and has been healed. */
  healed: [report: GameDesyncReport];
  /** The session ended, other than by `close`. A GameError has a replay that reproduces it. */
  ended: [error: LockstepError];
}

/** One peer's part in a room of a user's game. Draw `session.pilot.draft()`, and leave the feeding to it. */
export interface GameSession<Types extends GameTypes = GameTypes> extends MatchControls<NextGame<Types>> {
  /** For reading and listening. Do not send to it, commit, restore, close it or set its clock. */
  readonly pilot: GamePilot<Types>;
  /** A copy of the room's set-up. It is a stranger's, unless this peer gave it. */
  readonly setup: Types["setup"];
  /** The room as it is now. */
  readonly room: RoomInfo;
  /** Whether this session created the room. */
  readonly created: boolean;
  /** This peer's node id, which is its player's `id` in the game. */
  readonly node: string;
  /** The secret that owns the node id. */
  readonly key: string;
  readonly role: Role;
  /** The first round that `sealed` tells of. `pilot.copy(startRound)` is the state to play it on. */
  readonly startRound: number;
  readonly state: SessionState;
  /** Why the session ended, unless by `close`. */
  readonly error: LockstepError | undefined;
  /** Everyone in the room, this peer included: players first, each kind in order of arrival. */
  readonly peers: readonly Peer[];
  /** The last time this peer was healed. */
  readonly lastDesync: GameDesyncReport | undefined;
  /** The rounds, from 0 to 100, between local input and its effect. Each takes one off the depth of rollbacks. */
  inputDelay: number;

  /**
   * Sets the input that this player holds until the next, in the next match too. Call it as often as you
   * like: only a change is sent, and at most one a round. For a tap that must not be missed, use {@link send}.
   *
   * @throws LockstepError `bad-command` if it is not plain data or the game's validator refuses it;
   * `too-large` past 512 bytes; `not-a-player` for a spectator; `closed` once the session has ended.
   */
  setInput(input: Types["input"]): void;
  /**
   * Plays an action exactly once, after those sent before. What is sent while reconnecting is delivered after.
   *
   * @throws LockstepError as {@link setInput} does; `queue-full` past 4,096 undelivered actions.
   */
  send(action: Types["action"]): void;
  /** Figures for a status line, without waiting. */
  stats(): SessionStats;
  /** The state after the last sealed round, from which a new room can go on. It works until `close`. */
  snapshot(): Promise<Uint8Array>;
  /** Adds a listener, and returns a function that removes it. */
  on<Name extends keyof GameSessionEvents>(
    name: Name,
    listener: (...details: GameSessionEvents<Types>[Name]) => void,
  ): () => void;
  /** Leaves the room, after the commands sent so far, and closes the pilot. It may be called again. */
  close(): Promise<void>;
}
