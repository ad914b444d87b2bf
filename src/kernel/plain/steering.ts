// Where a fighter wants to go.

import type { Board } from "../board/board.js";
import { columnOf, rowOf, wrappedNeighbour } from "../board/grid.js";
import { COURSE_STRAIGHT, LANES, TAG_MASK } from "../gradient-word.js";
import { CANDIDATES, courseOf, COURSES, headingOf } from "../heading.js";
import {
  MARK_EDGE,
  MARK_ONE_WAY,
  PLAN_NOISE,
  ROW_CRAZY,
  ROW_LANE,
  ROW_TARGET_COUNT,
  ROW_TARGETS,
} from "../plan-layout.js";
import type { State } from "../state/state.js";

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
