// Where a fighter wants to go.

import type { Board } from "../board/board.js";
import { columnOf, NOWHERE, rowOf, stackedNeighbour, wrappedNeighbour } from "../board/grid.js";
import { TEAM_BITS } from "../cell-bits.js";
import { COURSE_DOWN, COURSE_STRAIGHT, COURSE_UP, LANES, TAG_MASK } from "../gradient-word.js";
import { CANDIDATES, courseOf, COURSES, headingOf } from "../heading.js";
import {
  MARK_EDGE,
  MARK_ONE_WAY,
  PLAN_NOISE,
  PLAN_ROWS,
  ROW_CRAZY,
  ROW_LANE,
  ROW_TARGET_COUNT,
  ROW_TARGETS,
  ROW_WORDS,
} from "../plan-layout.js";
import type { State } from "../state/state.js";

/** The first word of the plan's row for the fighter with this cell byte. */
export function planRow(fighter: number): number {
  return PLAN_ROWS + (fighter & TEAM_BITS) * ROW_WORDS;
}

/** A fighter's coin for this sweep, 0 or 1. It picks left or right, and up or down. */
export function coinOf(plan: Int32Array, cell: number): number {
  return Math.imul(cell, plan[PLAN_NOISE]) >>> 31;
}

function randomCourse(plan: Int32Array, cell: number): number {
  return Math.imul(cell, plan[PLAN_NOISE]) >>> 28;
}

/** The course that the team's gradient gives: a flat one, or `COURSE_STRAIGHT`, `COURSE_UP` or `COURSE_DOWN`. */
export function gradientCourse(
  { board, gradients }: State,
  plan: Int32Array,
  row: number,
  cell: number,
): number {
  if (plan[row + ROW_CRAZY]) return COURSE_STRAIGHT;
  const tag = gradients[plan[row + ROW_LANE] + board.zones.zoneOf[cell] * LANES] & TAG_MASK;
  return COURSES[tag * 2 + coinOf(plan, cell)];
}

/** The flat course of a fighter to which the gradient gives none: straight for the nearest cursor. */
export function directCourse(board: Board, plan: Int32Array, row: number, cell: number): number {
  const coin = coinOf(plan, cell);
  const oneWay = (board.marks[cell] & MARK_ONE_WAY) - 1;
  if (oneWay >= 0) return courseOf(2 * oneWay, coin);
  if (plan[row + ROW_CRAZY]) return randomCourse(plan, cell);
  const x = columnOf(board, cell);
  const y = rowOf(board, cell);
  let bestX = 0;
  let bestY = 0;
  for (let target = 0; target < plan[row + ROW_TARGET_COUNT]; target++) {
    const dx = plan[row + ROW_TARGETS + 2 * target] - x;
    const dy = plan[row + ROW_TARGETS + 2 * target + 1] - y;
    if (target > 0 && dx * dx + dy * dy >= bestX * bestX + bestY * bestY) continue;
    bestX = dx;
    bestY = dy;
  }
  return bestX === 0 && bestY === 0 ? randomCourse(plan, cell) : courseOf(headingOf(bestX, bestY), coin);
}

/** The cell that a fighter on a flat course tries at an attempt, counted from 0 for straight ahead. */
export function candidate(board: Board, cell: number, course: number, attempt: number): number {
  const direction = CANDIDATES[course * 8 + attempt];
  return board.marks[cell] & MARK_EDGE
    ? wrappedNeighbour(board, cell, direction)
    : cell + board.offsets[direction];
}

/** The cell above or below, if the gradient leads there. It then comes before all other candidates. */
export function stairs(board: Board, cell: number, course: number): number {
  if (course === COURSE_UP) return stackedNeighbour(board, cell, -1);
  return course === COURSE_DOWN ? stackedNeighbour(board, cell, 1) : NOWHERE;
}
