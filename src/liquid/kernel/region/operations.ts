// Changes to the fighters on a list of cells. Each returns how many it changed, and leaves a sound state
// once `settleLosses` has run.

import { clamp } from "../../../base/integers.js";
import { FREE, TEAM_BITS, WORST_WOUND } from "../cell-bits.js";
import { FIGHTER_BYTES } from "../cell.js";
import type { GameEvent } from "../events.js";
import { handOver, NOBODY } from "../play/field.js";
import { settle, totalRounds } from "../play/score.js";
import { exposedTeams } from "../play/weapons.js";
import { CLOCK, PLAYING, ROUND, TEAM_ARMY, teamRecord } from "../state/layout.js";
import { armyOf, statusOf, sum, teamsWhere } from "../state/records.js";
import type { State } from "../state/state.js";

/** The cells to work on, in order, and when to stop. */
export interface Selection {
  readonly cells: readonly number[];
  /** A bit for each value of a cell's team bits that is meant. */
  readonly teams: number;
  readonly most: number;
}

/** The bit of a team in {@link Selection.teams}. */
export function teamBit(team: number): number {
  return 2 << team;
}

function changeEach(
  state: State,
  { cells, teams, most }: Selection,
  change: (cell: number) => boolean,
): number {
  let changed = 0;
  for (let index = 0; index < cells.length && changed < most; index++) {
    if ((teams >> (state.cells[cells[index]] & TEAM_BITS)) & 1 && change(cells[index])) changed++;
  }
  return changed;
}

/** Fills free cells with a playing team's fighters. Room is kept for the armies that are away. */
export function addFighters(state: State, { cells, most }: Selection, team: number, wound: number): number {
  if (statusOf(state, team) !== PLAYING) return 0;
  const room = state.board.level.freeCells - sum(teamsWhere(state).map((other) => armyOf(state, other)));
  const free = cells.filter((cell) => state.cells[cell] === FREE).slice(0, Math.min(most, room));
  for (const cell of free) {
    state.cells[cell] = FIGHTER_BYTES[team];
    state.wounds[cell] = wound;
  }
  state.words[teamRecord(team) + TEAM_ARMY] += free.length;
  return free.length;
}

/** Hands fighters to a playing team, or to `NOBODY`. */
export function handOverFighters(state: State, selection: Selection, team: number): number {
  if (team !== NOBODY && statusOf(state, team) !== PLAYING) return 0;
  const teams = team === NOBODY ? selection.teams : selection.teams & ~teamBit(team);
  return changeEach(state, { ...selection, teams }, (cell) => {
    handOver(state, cell, team);
    return true;
  });
}

/** Deepens wounds, or for a negative `amount` heals them. Like a weapon, it spares the invincible and kills nobody. */
export function shiftWounds(state: State, selection: Selection, amount: number): number {
  const { wounds } = state;
  const teams = amount > 0 ? selection.teams & exposedTeams(state) : selection.teams;
  return changeEach(state, { ...selection, teams }, (cell) => {
    const before = wounds[cell];
    wounds[cell] = clamp(before + amount, 0, WORST_WOUND);
    return wounds[cell] !== before;
  });
}

/** Deals with the teams that have lost their last fighter, as if that had happened in the round just played. */
export function settleLosses(state: State): GameEvent[] {
  const events: GameEvent[] = [];
  const isBeaten = (team: number): boolean => statusOf(state, team) === PLAYING && armyOf(state, team) === 0;
  if (teamsWhere(state, isBeaten).length === 0) return events;
  const [round, clock] = [state.words[ROUND], state.words[CLOCK]];
  // That round is settled a second time, so both counters step back for it: no time may pass.
  state.words[ROUND] = Math.max(0, round - 1);
  state.words[CLOCK] = clock - 1;
  settle(state, events, totalRounds(state.board.level.rules));
  state.words[ROUND] = round;
  state.words[CLOCK] = clock;
  return events;
}
