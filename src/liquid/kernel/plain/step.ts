// The first thing that a fighter tries: a step.

import { NOWHERE, stackedNeighbour } from "../board/grid.js";
import { FREE, VACATED, WALL } from "../cell-bits.js";
import { FLAT_COURSES } from "../gradient-word.js";
import { PLAN_VERTICAL_MOVE, ROW_MOVE_TRIES, ROW_REGENERATE } from "../plan-layout.js";
import type { State } from "../state/state.js";
import { candidate, coinOf, directCourse, gradientCourse, planRow, stairs } from "./steering.js";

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
