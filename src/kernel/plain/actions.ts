// What one fighter does. This is the definition of the game that the SIMD backend must match.

import type { Board } from "../board/board.js";
import { NOWHERE, stackedNeighbour } from "../board/grid.js";
import { FREE, TEAM_BITS, VACATED, WALL, WORST_WOUND } from "../cell-bits.js";
import { COURSE_DOWN, COURSE_UP, FLAT_COURSES } from "../gradient-word.js";
import {
  PLAN_NEW_WOUND,
  PLAN_ROWS,
  PLAN_VERTICAL_MOVE,
  ROW_ATTACK_TRIES,
  ROW_DAMAGE_AHEAD,
  ROW_DAMAGE_ASIDE,
  ROW_DEFENSE_TRIES,
  ROW_GAIN,
  ROW_HEAL_AHEAD,
  ROW_HEAL_ASIDE,
  ROW_MOVE_TRIES,
  ROW_REGENERATE,
  ROW_WORDS,
} from "../plan-layout.js";
import type { State } from "../state/state.js";
import { candidate, coinOf, directCourse, gradientCourse } from "./steering.js";

function planRow(fighter: number): number {
  return PLAN_ROWS + (fighter & TEAM_BITS) * ROW_WORDS;
}

/** The cell above or below, if the gradient leads there. It then comes before all other candidates. */
function stairs(board: Board, cell: number, course: number): number {
  if (course === COURSE_UP) return stackedNeighbour(board, cell, -1);
  return course === COURSE_DOWN ? stackedNeighbour(board, cell, 1) : NOWHERE;
}

function isEmpty(byte: number): boolean {
  return (byte & ~VACATED) === FREE;
}

function freeStackedCell({ board, cells }: State, plan: Int32Array, cell: number): number {
  const dz = coinOf(plan, cell) ? -1 : 1;
  const first = stackedNeighbour(board, cell, dz);
  if (cells[first] === FREE) return first;
  const second = stackedNeighbour(board, cell, -dz);
  return cells[second] === FREE ? second : NOWHERE;
}

function freeCandidate(state: State, plan: Int32Array, row: number, cell: number): number {
  const { board, cells } = state;
  const wanted = gradientCourse(state, plan, row, cell);
  const stacked = stairs(board, cell, wanted);
  if (isEmpty(cells[stacked])) return stacked;
  const course = wanted < FLAT_COURSES ? wanted : directCourse(board, plan, row, cell);
  const tries = plan[row + ROW_MOVE_TRIES];
  let hopAfter = board.level.depth > 1 ? Math.min(plan[PLAN_VERTICAL_MOVE], tries) : 0;
  // A fighter that follows a wall changes layer last, or it could hop to and fro for ever.
  if (hopAfter > 0 && cells[candidate(board, cell, course, 0)] === WALL) hopAfter = tries;
  for (let attempt = 0; attempt < tries; attempt++) {
    const to = candidate(board, cell, course, attempt);
    // Only straight ahead may a fighter follow another into the cell it has just left. Else the raster order
    // would slide whole rows along an army's rim and bend diagonal marches.
    if (attempt === 0 ? isEmpty(cells[to]) : cells[to] === FREE) return to;
    const hop = attempt + 1 === hopAfter ? freeStackedCell(state, plan, cell) : NOWHERE;
    if (hop !== NOWHERE) return hop;
  }
  return NOWHERE;
}

/** Steps to a free cell and regains some health. Returns whether there was one. */
export function step(state: State, plan: Int32Array, cell: number): boolean {
  const { cells, wounds } = state;
  const row = planRow(cells[cell]);
  const to = freeCandidate(state, plan, row, cell);
  if (to === NOWHERE) return false;
  cells[to] = cells[cell];
  wounds[to] = Math.max(0, wounds[cell] - plan[row + ROW_REGENERATE]);
  cells[cell] = VACATED;
  wounds[cell] = 0;
  return true;
}

function injure(
  { cells, wounds }: State,
  plan: Int32Array,
  victim: number,
  attacker: number,
  damage: number,
): void {
  if (wounds[victim] + damage <= WORST_WOUND) {
    wounds[victim] += damage;
    return;
  }
  plan[planRow(cells[victim]) + ROW_GAIN]--;
  plan[planRow(cells[attacker]) + ROW_GAIN]++;
  cells[victim] = cells[attacker];
  wounds[victim] = plan[PLAN_NEW_WOUND];
}

/** Hits the fighter on `target` if it is an enemy. `damages` is where the damage by victim starts in the plan. */
function strike(state: State, plan: Int32Array, cell: number, target: number, damages: number): boolean {
  const other = state.cells[target];
  if ((other & TEAM_BITS) === 0 || other === state.cells[cell]) return false;
  const damage = plan[damages + (other & TEAM_BITS)];
  if (damage >= 0) injure(state, plan, target, cell, damage);
  else injure(state, plan, cell, target, -damage);
  return true;
}

/** Hits the first enemy among the candidates. Returns whether there was one. */
export function hit(state: State, plan: Int32Array, cell: number): boolean {
  const { board, cells } = state;
  const row = planRow(cells[cell]);
  const wanted = gradientCourse(state, plan, row, cell);
  if (strike(state, plan, cell, stairs(board, cell, wanted), row + ROW_DAMAGE_AHEAD)) return true;
  const course = wanted < FLAT_COURSES ? wanted : directCourse(board, plan, row, cell);
  for (let attempt = 0; attempt < plan[row + ROW_ATTACK_TRIES]; attempt++) {
    const damages = row + (attempt === 0 ? ROW_DAMAGE_AHEAD : ROW_DAMAGE_ASIDE);
    if (strike(state, plan, cell, candidate(board, cell, course, attempt), damages)) return true;
  }
  return false;
}

/** Heals the first wounded ally among the candidates in the same layer, or else regains some health. */
export function heal(state: State, plan: Int32Array, cell: number): void {
  const { board, cells, wounds } = state;
  const row = planRow(cells[cell]);
  const wanted = gradientCourse(state, plan, row, cell);
  const course = wanted < FLAT_COURSES ? wanted : directCourse(board, plan, row, cell);
  for (let attempt = 0; attempt < plan[row + ROW_DEFENSE_TRIES]; attempt++) {
    const ally = candidate(board, cell, course, attempt);
    if (wounds[ally] === 0 || cells[ally] !== cells[cell]) continue;
    wounds[ally] = Math.max(0, wounds[ally] - plan[row + (attempt === 0 ? ROW_HEAL_AHEAD : ROW_HEAL_ASIDE)]);
    return;
  }
  wounds[cell] = Math.max(0, wounds[cell] - plan[row + ROW_REGENERATE]);
}
