// A region of a game as users see it: checks their arguments and runs the operations.

import { checkInteger } from "../../../base/integers.js";
import { checkOptionNames } from "../../../base/options.js";
import { COLORS, type Color } from "../../level/colors.js";
import { TEAM_BITS } from "../cell-bits.js";
import type { GameEvent } from "../events.js";
import { stateOf } from "../game.js";
import { NOBODY } from "../play/field.js";
import { checkedTeam } from "../reading.js";
import { MAX_TEAMS, OVER } from "../state/layout.js";
import { changeState } from "../state/state.js";
import { FULL_HEALTH, type Game, type GameView } from "../types.js";
import {
  addFighters,
  handOverFighters,
  settleLosses,
  shiftWounds,
  teamBit,
  type Selection,
} from "./operations.js";
import { cellsOf, outlineOf, type RegionShape } from "./shape.js";

/** Which of a region's fighters are meant. By default, all. */
export interface FighterFilter {
  /** Only this team's. */
  readonly color?: Color;
  /** None of this team's. */
  readonly except?: Color;
  /** At most this many, those nearest to the middle of the region first. */
  readonly most?: number;
}

/** What an operation on a region did. */
export interface RegionChange {
  /** The number of fighters that it changed. */
  readonly fighters: number;
  /** What followed if a team lost its last fighter. These count as events of the round just played. */
  readonly events: GameEvent[];
}

/**
 * A part of a game's field. Each operation acts on the game as it is then, and gives the same state on every
 * peer. None changes a game that is over. A bad argument throws `bad-argument`, and changes nothing.
 */
export interface Region {
  /** The number of each colour's fighters. */
  count(): Record<Color, number>;
  /** Puts new fighters on the free cells, by default at full health. A team that is not playing gets none. */
  add(color: Color, options?: { readonly most?: number; readonly health?: number }): RegionChange;
  /** Takes fighters off the field. */
  remove(filter?: FighterFilter): RegionChange;
  /** Makes fighters join a team, with the health that they have. A team that is not playing gets none. */
  convert(to: Color, filter?: FighterFilter): RegionChange;
  /** Takes up to 10,000 of health from fighters, but leaves each at least 1. The invincible are spared. */
  wound(amount: number, filter?: FighterFilter): RegionChange;
  /** Gives up to 10,000 of health back to fighters. */
  heal(amount: number, filter?: FighterFilter): RegionChange;
}

const ALL_TEAMS = teamBit(MAX_TEAMS) - teamBit(0);

const checkedAmount = (amount: number): number => checkInteger("the amount", amount, 0, FULL_HEALTH);

/**
 * A disc or a rectangle of a game, for rules of your own. A change is no command: nothing sends or records it,
 * so every peer must make the same ones between the same rounds.
 *
 * @throws LockstepError `bad-argument` unless given a game and a sound shape.
 */
export function regionOf(game: Game, shape: RegionShape): Region;
/** A region of a game that can only be read. */
export function regionOf(game: GameView, shape: RegionShape): Pick<Region, "count">;
export function regionOf(game: GameView, shape: RegionShape): Region {
  const state = stateOf(game);
  const outline = outlineOf(state.board.level, shape);
  const orders: { byRows?: number[]; nearestFirst?: number[] } = {};
  const cellsIn = (order: keyof typeof orders): number[] =>
    (orders[order] ??= cellsOf(state.board, outline, order === "nearestFirst"));

  function change(filter: FighterFilter, operate: (selection: Selection) => number): RegionChange {
    checkOptionNames(filter, ["color", "except", "most"]);
    const { color, except, most } = filter;
    const wanted = color === undefined ? ALL_TEAMS : teamBit(checkedTeam(color));
    const selection = {
      teams: except === undefined ? wanted : wanted & ~teamBit(checkedTeam(except)),
      most: most === undefined ? Infinity : checkInteger("most", most, 0, Number.MAX_SAFE_INTEGER),
      cells: cellsIn(most === undefined ? "byRows" : "nearestFirst"),
    };
    if (state.words[OVER]) return { fighters: 0, events: [] };
    return changeState(
      state,
      () => ({ fighters: operate(selection), events: settleLosses(state) }),
      selection.cells,
    );
  }

  return {
    count() {
      const counts = new Int32Array(TEAM_BITS + 1);
      for (const cell of cellsIn("byRows")) counts[state.cells[cell] & TEAM_BITS]++;
      return Object.fromEntries(COLORS.map((color, team) => [color, counts[team + 1]])) as Record<
        Color,
        number
      >;
    },
    add(color, options = {}) {
      checkOptionNames(options, ["most", "health"]);
      const { most, health = FULL_HEALTH } = options;
      const team = checkedTeam(color);
      const wound = FULL_HEALTH - checkInteger("health", health, 1, FULL_HEALTH);
      return change({ most }, (selection) => addFighters(state, selection, team, wound));
    },
    remove: (filter = {}) => change(filter, (selection) => handOverFighters(state, selection, NOBODY)),
    convert(to, filter = {}) {
      const team = checkedTeam(to);
      return change(filter, (selection) => handOverFighters(state, selection, team));
    },
    wound(amount, filter = {}) {
      const loss = checkedAmount(amount);
      return change(filter, (selection) => shiftWounds(state, selection, loss));
    },
    heal(amount, filter = {}) {
      const gain = checkedAmount(amount);
      return change(filter, (selection) => shiftWounds(state, selection, -gain));
    },
  };
}
