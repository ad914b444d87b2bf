// The fighters on edges that wrap. They are taken out of the strips, and go one by one as in ../plain.

import { FREE, VACATED, WALL } from "../cell-bits";
import { COURSE_DOWN, COURSE_STRAIGHT, COURSE_UP, FLAT_COURSES, TAG_MASK } from "../gradient-word";
import { PLAN_VERTICAL_MOVE, ROW_CRAZY, ROW_LANE, ROW_MOVE_TRIES } from "../plan-layout";
import { COURSES_AT, EDGE_CELL, EDGE_NEIGHBOURS, EDGE_WORDS, EDGE_ZONE } from "../wasm/memory-map";
import {
  cellByte,
  depth,
  edgeActors,
  edgeCount,
  edges,
  gradients,
  NOWHERE,
  pendingBits,
  planRow,
  planWord,
  rowWord,
  stackedNeighbour,
} from "./board";
import { coinOf, directCourse } from "./straight";
import { candidateDirection } from "./ways";

/** The end of the list of their records. One that has acted is replaced with 0. */
export let edgeActorsEnd: usize = 0;

export function edgeCell(edge: usize): i32 {
  return load<i32>(edge, EDGE_CELL * 4);
}

/** Moves the pending fighters on edges from their plane to their list. */
export function takeEdgeActors(): void {
  const pending = pendingBits;
  let end = edgeActors;
  for (let edge = edges, last = edge + edgeCount * EDGE_WORDS * 4; edge < last; edge += EDGE_WORDS * 4) {
    const cell = edgeCell(edge);
    const bits: i32 = load<u8>(pending + (cell >> 3));
    const acts = (bits >> (cell & 7)) & 1;
    store<u8>(pending + (cell >> 3), bits ^ (acts << (cell & 7)));
    store<u32>(end, edge);
    end += acts << 2;
  }
  edgeActorsEnd = end;
}

export function gradientCourse(edge: usize): i32 {
  const cell = edgeCell(edge);
  const row = planRow(cellByte(cell));
  if (rowWord(row, ROW_CRAZY)) return COURSE_STRAIGHT;
  const tag = load<u8>(gradients + (rowWord(row, ROW_LANE) << 2) + load<u32>(edge, EDGE_ZONE * 4)) & TAG_MASK;
  return load<u8>(tag * 2 + coinOf(cell), COURSES_AT);
}

/** The flat course of a fighter whose gradient gives it `wanted`. */
export function flatCourse(edge: usize, wanted: i32): i32 {
  return wanted < FLAT_COURSES ? wanted : directCourse(edgeCell(edge));
}

export function candidate(edge: usize, course: i32, attempt: i32): i32 {
  return load<i32>(edge + (candidateDirection(course, attempt) << 2), EDGE_NEIGHBOURS * 4);
}

/** The cell above or below, if the gradient leads there. */
export function stairs(cell: i32, wanted: i32): i32 {
  return wanted < COURSE_UP ? NOWHERE : stackedNeighbour(cell, wanted == COURSE_DOWN ? 1 : -1);
}

function isEmpty(cell: i32): bool {
  return (cellByte(cell) & ~VACATED) == FREE;
}

function freeStackedCell(cell: i32): i32 {
  const dz = coinOf(cell) ? -1 : 1;
  const first = stackedNeighbour(cell, dz);
  if (cellByte(first) == FREE) return first;
  const second = stackedNeighbour(cell, -dz);
  return cellByte(second) == FREE ? second : NOWHERE;
}

/** Where a fighter on an edge steps, if anywhere. */
export function edgeTarget(edge: usize): i32 {
  const cell = edgeCell(edge);
  const wanted = gradientCourse(edge);
  const stacked = stairs(cell, wanted);
  if (isEmpty(stacked)) return stacked;
  const course = flatCourse(edge, wanted);
  const ahead = candidate(edge, course, 0);
  if (isEmpty(ahead)) return ahead;
  const tries = rowWord(planRow(cellByte(cell)), ROW_MOVE_TRIES);
  let hopAfter = depth > 1 ? min(planWord(PLAN_VERTICAL_MOVE), tries) : 0;
  if (hopAfter > 0 && cellByte(ahead) == WALL) hopAfter = tries;
  for (let attempt = 0; attempt < tries; attempt++) {
    const to = candidate(edge, course, attempt);
    if (cellByte(to) == FREE) return to;
    const hop = attempt + 1 == hopAfter ? freeStackedCell(cell) : NOWHERE;
    if (hop != NOWHERE) return hop;
  }
  return NOWHERE;
}
