import type { Random } from "../../base/random.js";
import type { Cursor, GameView, Team } from "../kernel/types.js";
import type { Point } from "../level/coordinates.js";

/** The iq of a bot that makes no mistakes on purpose. */
export const USUAL_IQ = 100;
export const MAX_IQ = 200;

/** All that a built-in bot knows when it decides. It remembers nothing from earlier turns. */
export interface Turn {
  readonly game: GameView;
  readonly cursor: Cursor;
  readonly team: Team;
  /** The other teams with fighters on the field, from the next colour on, so that bots break ties differently. */
  readonly opponents: readonly Team[];
  readonly iq: number;
  /** How far the cursor may go in one turn, in cells. */
  readonly reach: number;
  /** Chance for this turn alone. */
  readonly random: Random;
  /** Chance that gives the same numbers on every turn of a spell, for plans that last. */
  spellRandom(): Random;
}

/** Where the cursor goes in one turn, and the weapon that is fired, if any. */
export interface Move extends Point {
  readonly fire?: boolean;
  readonly fire2?: boolean;
}

/** A way to play. */
export interface Strategy {
  /** The rounds from one turn to the next. */
  readonly turnRounds: number;
  decide(turn: Turn): Move;
}
