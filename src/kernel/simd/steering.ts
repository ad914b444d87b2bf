// Where a fighter wants to go: ../plain/steering.ts, and a shortcut for the common case.

import { COURSE_DOWN, COURSE_STRAIGHT, COURSE_UP, FLAT_COURSES, TAG_MASK } from "../gradient-word";
import {
  MARK_EDGE,
  MARK_ONE_WAY,
  PLAN_NOISE,
  ROW_CRAZY,
  ROW_LANE,
  ROW_TARGET_COUNT,
  ROW_TARGETS,
} from "../plan-layout";
import {
  CANDIDATES_AT,
  COURSES_AT,
  OFFSET_ENTRY_BYTES,
  OFFSET_TABLE_BYTES,
  OFFSETS_AT,
  STEP_X_AT,
  STEP_Y_AT,
} from "../wasm/memory-map";
import {
  depth,
  gradients,
  height,
  layerStride,
  marks,
  origin,
  planWord,
  rowStride,
  rowWord,
  width,
  xPolarity,
  yPolarity,
  zones,
  zPolarity,
} from "./board";

/** A cell of the padding, which is always a wall. */
export const NOWHERE = 0;

function dice(cell: i32): u32 {
  return cell * planWord(PLAN_NOISE);
}

export function coinOf(cell: i32): i32 {
  return dice(cell) >> 31;
}

/**
 * The address of the offsets to a fighter's candidates, for the number of tries in word `tries` of its row.
 * If the first is 0, the fighter needs the general path: it is on an edge, crazy, or has no flat course.
 */
export function offsetsOf(cell: i32, row: usize, tries: i32): usize {
  const zone = load<i32>(zones + (cell << 2));
  const special = (zone >> 31) | -rowWord(row, ROW_CRAZY);
  const tag = load<u8>(gradients + (rowWord(row, ROW_LANE) << 2) + (zone & ~special)) & TAG_MASK;
  const table = rowWord(row, tries) & ~special;
  return OFFSETS_AT + table * OFFSET_TABLE_BYTES + (tag * 2 + coinOf(cell)) * OFFSET_ENTRY_BYTES;
}

export function offsetAt(offsets: usize, attempt: i32): i32 {
  return load<i16>(offsets + (attempt << 1));
}

export function gradientCourse(cell: i32, row: usize): i32 {
  if (rowWord(row, ROW_CRAZY)) return COURSE_STRAIGHT;
  const zone = load<i32>(zones + (cell << 2));
  const tag = load<u8>(gradients + (rowWord(row, ROW_LANE) << 2) + (zone ^ (zone >> 31))) & TAG_MASK;
  return load<u8>(tag * 2 + coinOf(cell), COURSES_AT);
}

function headingOf(dx: i32, dy: i32): i32 {
  const across = abs(dx);
  const along = abs(dy);
  const offAxis =
    i32(across * 5 > along) +
    i32(across * 3 > along * 2) +
    i32(along * 3 <= across * 2) +
    i32(along * 5 <= across);
  const clockwise = select(offAxis, 8 - offAxis, dy < 0);
  return select((16 - clockwise) & 15, clockwise, dx < 0);
}

/** The flat course of a fighter whose gradient gives it `wanted`. */
export function flatCourse(cell: i32, row: usize, wanted: i32): i32 {
  if (wanted < FLAT_COURSES) return wanted;
  const coin = coinOf(cell);
  const oneWay = i32(load<u8>(marks + cell) & MARK_ONE_WAY) - 1;
  if (oneWay >= 0) return 2 * oneWay + coin;
  const random = dice(cell) >> 28;
  if (rowWord(row, ROW_CRAZY)) return random;
  const inLayer = depth > 1 ? (cell - origin) % layerStride : cell - origin;
  const y = inLayer / rowStride;
  const x = inLayer - y * rowStride;
  let bestX = 0;
  let bestY = 0;
  for (let target = 0; target < rowWord(row, ROW_TARGET_COUNT); target++) {
    const dx = rowWord(row, ROW_TARGETS + 2 * target) - x;
    const dy = rowWord(row, ROW_TARGETS + 2 * target + 1) - y;
    if (target > 0 && dx * dx + dy * dy >= bestX * bestX + bestY * bestY) continue;
    bestX = dx;
    bestY = dy;
  }
  return (bestX | bestY) == 0 ? random : ((headingOf(bestX, bestY) + coin) & 14) | coin;
}

function wrappedNeighbour(cell: i32, dx: i32, dy: i32): i32 {
  const inLayer = (cell - origin) % layerStride;
  let x = (inLayer % rowStride) + dx;
  let y = inLayer / rowStride + dy;
  const offX = u32(x) >= u32(width);
  const offY = u32(y) >= u32(height);
  if ((offX && xPolarity == 0) || (offY && yPolarity == 0)) return NOWHERE;
  if (offX) x -= dx * width;
  if (offY) y -= dy * height;
  if (offX && xPolarity < 0) y = height - 1 - y;
  if (offY && yPolarity < 0) x = width - 1 - x;
  return cell - inLayer + y * rowStride + x;
}

export function candidate(cell: i32, course: i32, attempt: i32): i32 {
  const direction = load<u8>(course * 8 + attempt, CANDIDATES_AT);
  const dx: i32 = load<i8>(direction, STEP_X_AT);
  const dy: i32 = load<i8>(direction, STEP_Y_AT);
  return load<u8>(marks + cell) & MARK_EDGE ? wrappedNeighbour(cell, dx, dy) : cell + dx + dy * rowStride;
}

/** What to add to a cell to reach the layer above (`dz` -1) or below (`dz` 1); 0 if there is none. */
export function layerOffset(cell: i32, dz: i32): i32 {
  const span = depth * layerStride;
  if (u32(cell + dz * layerStride - origin) < u32(span)) return dz * layerStride;
  return zPolarity ? dz * (layerStride - span) : 0;
}

export function stackedNeighbour(cell: i32, dz: i32): i32 {
  const offset = layerOffset(cell, dz);
  return offset ? cell + offset : NOWHERE;
}

/** The cell above or below, if the gradient leads there. */
export function stairs(cell: i32, wanted: i32): i32 {
  if (wanted == COURSE_UP) return stackedNeighbour(cell, -1);
  return wanted == COURSE_DOWN ? stackedNeighbour(cell, 1) : NOWHERE;
}
