// What a fighter does when it cannot step. All blows of a sweep are aimed first and then land together, and
// so does all healing, so the order of the fighters gives no side an advantage.

import { BEATEN, BID_DICE, FIGHTER_BITS, TEAM_BITS, WORST_WOUND } from "../cell-bits.js";
import { FLAT_COURSES } from "../gradient-word.js";
import {
  PLAN_NEW_WOUND,
  PLAN_NOISE,
  ROW_ATTACK_TRIES,
  ROW_DAMAGE_AHEAD,
  ROW_DAMAGE_ASIDE,
  ROW_DEFENSE_TRIES,
  ROW_GAIN,
  ROW_HEAL_AHEAD,
  ROW_HEAL_ASIDE,
  ROW_REGENERATE,
} from "../plan-layout.js";
import type { State } from "../state/state.js";
import { candidate, directCourse, gradientCourse, planRow, stairs } from "./steering.js";

/** Changes to wounds that have been decided on but not made: a cell, an amount and, for a blow, a bid. */
export interface Deeds {
  count: number;
  readonly cells: Int32Array;
  readonly amounts: Int16Array;
  readonly bids: Uint16Array;
}

function record(deeds: Deeds, cell: number, amount: number, bid: number): void {
  deeds.cells[deeds.count] = cell;
  deeds.amounts[deeds.count] = amount;
  deeds.bids[deeds.count++] = bid;
}

function isEnemy(other: number, fighter: number): boolean {
  return (other & FIGHTER_BITS & ~fighter) !== 0;
}

/** Aims a blow at the first enemy among the candidates. Returns whether there is one. */
export function aimBlow(state: State, plan: Int32Array, cell: number, blows: Deeds): boolean {
  const { board, cells } = state;
  const fighter = cells[cell];
  const row = planRow(fighter);
  const wanted = gradientCourse(state, plan, row, cell);
  const course = wanted < FLAT_COURSES ? wanted : directCourse(board, plan, row, cell);
  let target = stairs(board, cell, wanted);
  let attempts = 0;
  while (!isEnemy(cells[target], fighter)) {
    if (attempts === plan[row + ROW_ATTACK_TRIES]) return false;
    target = candidate(board, cell, course, attempts++);
  }
  const damage =
    plan[row + (attempts > 1 ? ROW_DAMAGE_ASIDE : ROW_DAMAGE_AHEAD) + (cells[target] & TEAM_BITS)];
  const bid = BEATEN | ((Math.imul(cell, plan[PLAN_NOISE]) >>> 16) & BID_DICE);
  if (damage >= 0) record(blows, target, damage, bid | fighter);
  else record(blows, cell, -damage, bid | cells[target]);
  return true;
}

/** Lands the blows. A fighter with no health left joins one of those that hit it. */
export function landBlows({ cells, wounds }: State, plan: Int32Array, blows: Deeds): void {
  for (let index = 0; index < blows.count; index++) {
    const wound = wounds[blows.cells[index]] + blows.amounts[index];
    wounds[blows.cells[index]] = wound > WORST_WOUND ? BEATEN : wound;
  }
  for (let index = 0; index < blows.count; index++) {
    const victim = blows.cells[index];
    if (wounds[victim] >= BEATEN) wounds[victim] = Math.max(wounds[victim], blows.bids[index]);
  }
  for (let index = 0; index < blows.count; index++) {
    const victim = blows.cells[index];
    if (wounds[victim] < BEATEN) continue;
    plan[planRow(cells[victim]) + ROW_GAIN]--;
    cells[victim] = wounds[victim] & FIGHTER_BITS;
    wounds[victim] = plan[PLAN_NEW_WOUND];
    plan[planRow(cells[victim]) + ROW_GAIN]++;
  }
}

/** Picks the first wounded ally among the candidates in the same layer, or else the fighter itself. */
export function choosePatient(state: State, plan: Int32Array, cell: number, cures: Deeds): void {
  const { board, cells, wounds } = state;
  const row = planRow(cells[cell]);
  const wanted = gradientCourse(state, plan, row, cell);
  const course = wanted < FLAT_COURSES ? wanted : directCourse(board, plan, row, cell);
  for (let attempt = 0; attempt < plan[row + ROW_DEFENSE_TRIES]; attempt++) {
    const ally = candidate(board, cell, course, attempt);
    if (wounds[ally] === 0 || cells[ally] !== cells[cell]) continue;
    return record(cures, ally, plan[row + (attempt === 0 ? ROW_HEAL_AHEAD : ROW_HEAL_ASIDE)], 0);
  }
  if (wounds[cell] > 0) record(cures, cell, plan[row + ROW_REGENERATE], 0);
}

/** Heals the patients. */
export function applyCures({ wounds }: State, cures: Deeds): void {
  for (let index = 0; index < cures.count; index++) {
    wounds[cures.cells[index]] = Math.max(0, wounds[cures.cells[index]] - cures.amounts[index]);
  }
}
