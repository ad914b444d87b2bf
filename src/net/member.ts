import type { Connection } from "./connection.js";
import type { Role } from "./types.js";

/** A player's place in a room. It outlives a connection, so that the player can come back. */
export interface Seat {
  /** Unique in the room. Sessions make cursor ids from it. */
  readonly number: number;
  name: string;
  /** How many commands have come from it, so that a returning player knows which to send again. */
  received: number;
  /** When it lost its connection; undefined while it has one. */
  emptySince: number | undefined;
}

/** One connected peer of a room. */
export interface Member {
  readonly connection: Connection;
  readonly node: string;
  readonly name: string;
  readonly role: Role;
  readonly seat: Seat | undefined;
  /** Whether it has said what it lacks. */
  asked: boolean;
  /** The next round to send it; undefined until it has a state. */
  nextRound: number | undefined;
  /** Whether it was found wrong and is not healed yet. */
  wrong: boolean;
  /** When it was found wrong, lately. */
  wrongAt: number[];
  /** The edition of the roster that it was last sent. */
  roster: number;
}
