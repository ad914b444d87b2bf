// How large armies are, where they start, and who inherits them.

import { clamp, scale } from "../../../base/integers.js";
import { COLORS } from "../../level/colors.js";
import type { Level } from "../../level/level.js";
import { cellAt } from "../board/grid.js";
import { nearestFloor } from "../board/nearest-floor.js";
import { FIGHTER_BYTES } from "../cell.js";
import { MAX_TEAMS, TEAM_ARMY, teamRecord } from "../state/layout.js";
import { armyOf, fightersOf, sum, teamsWhere } from "../state/records.js";
import { withRandom, type State } from "../state/state.js";
import { fieldedTeams, handOver, raiseArmy, thinArmy } from "./field.js";
import { profilesOf } from "./profiles.js";

const OWN_POSITION = 0;
const ANY_POSITION = 1;

function squaredShare(level: Level, percent: number): number {
  return Math.max(1, scale(level.freeCells, percent * percent, 100 * 100));
}

/** The size of one army, before handicaps and crowding. */
export function singleArmy(level: Level): number {
  return squaredShare(level, level.rules["single-army-size"]);
}

/** Splits `amount` in proportion to `weights`, exactly. No share passes its weight if `amount` is within their sum. */
export function apportion(amount: number, weights: readonly number[]): number[] {
  let weightLeft = sum(weights);
  let left = amount;
  return weights.map((weight) => {
    const share = weight === 0 ? 0 : (scale(2 * left, weight, weightLeft) + 1) >> 1;
    left -= share;
    weightLeft -= weight;
    return share;
  });
}

/** Any floor cell, each as likely as the others. */
export function randomFloor(state: State): number {
  const { width, height, floor, freeCells } = state.board.level;
  let skip = withRandom(state, (random) => random.below(freeCells));
  let index = 0;
  while ((skip -= floor[index]) >= 0) index++;
  const line = Math.floor(index / width);
  return cellAt(state.board, index % width, line % height, Math.floor(line / height));
}

/** The floor cell round which a team's army appears, by a position mode. */
export function startCell(state: State, team: number, mode: number): number {
  if (mode !== OWN_POSITION && mode !== ANY_POSITION) return randomFloor(state);
  const { width, height, rules } = state.board.level;
  const color = COLORS[mode === OWN_POSITION ? team : withRandom(state, (random) => random.below(MAX_TEAMS))];
  // Measured from the nearer edge, so that 10% and 90% are mirror images on any map.
  const place = (percent: number, length: number): number =>
    percent > 50
      ? length - 1 - place(100 - percent, length)
      : Math.floor((percent * (length - 1) + 50) / 100);
  return nearestFloor(
    state.board,
    place(rules[`start-${color}-x`], width),
    place(rules[`start-${color}-y`], height),
  );
}

function armiesOnHand(state: State): { teams: number[]; total: number } {
  const teams = teamsWhere(state, (team) => armyOf(state, team) > 0);
  return { teams, total: sum(teams.map((team) => armyOf(state, team))) };
}

/** Takes `count` fighters from some teams in proportion, leaving each at least one. */
function levy(state: State, teams: readonly number[], count: number): void {
  const shares = apportion(
    count,
    teams.map((team) => armyOf(state, team) - 1),
  );
  teams.forEach((team, index) => thinArmy(state, team, shares[index]));
}

function handicapped(state: State, team: number, size: number): number {
  return Math.max(1, scale(size, profilesOf(state.board.level.rules)[team].handicap, 100));
}

/** Gives a joining team its army. If all would not fit, it gets an even share and the others shrink. */
export function enlist(state: State, team: number, centre: number): void {
  const { level } = state.board;
  const { teams, total } = armiesOnHand(state);
  const limit = Math.max(squaredShare(level, level.rules["total-armies-size"]), teams.length + 1);
  let size = handicapped(state, team, singleArmy(level));
  if (total + size > limit) {
    const share = handicapped(state, team, Math.floor(limit / (teams.length + 1)));
    size = Math.min(size, share, limit - teams.length);
    levy(state, teams, Math.max(0, total + size - limit));
  }
  raiseArmy(state, team, size, centre);
}

/** Gives a respawning team an army taken from the others, or a new one if they have none to spare. */
export function reenlist(state: State, team: number, centre: number): void {
  const { teams, total } = armiesOnHand(state);
  if (total === teams.length) return enlist(state, team, centre);
  const share = Math.min(singleArmy(state.board.level), Math.floor(total / (teams.length + 1)));
  const size = Math.min(handicapped(state, team, share), total - teams.length);
  levy(state, teams, size);
  raiseArmy(state, team, size, centre);
}

/** Hands up to `most` of a team's fighters to its heirs in proportion, where they stand. The rest vanish. */
export function bequeath(state: State, team: number, heirs: readonly number[], most: number): void {
  const { cells } = state;
  const size = fightersOf(state, team);
  thinArmy(state, team, heirs.length === 0 ? size : size - clamp(most, 0, size));
  const shares = apportion(
    fightersOf(state, team),
    heirs.map((heir) => fightersOf(state, heir)),
  );
  let cell = -1;
  heirs.forEach((heir, index) => {
    for (let count = 0; count < shares[index]; count++) {
      cell = cells.indexOf(FIGHTER_BYTES[team], cell + 1);
      handOver(state, cell, heir);
    }
  });
  state.words[teamRecord(team) + TEAM_ARMY] = 0;
}

/** Gives a leaving team's fighters to the others, less those that would lift their average above one army. */
export function disband(state: State, team: number): void {
  const heirs = fieldedTeams(state).filter((other) => other !== team);
  const room =
    heirs.length * singleArmy(state.board.level) - sum(heirs.map((heir) => fightersOf(state, heir)));
  bequeath(state, team, heirs, room);
}
