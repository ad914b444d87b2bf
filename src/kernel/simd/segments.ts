// The sweep visits each row in segments of 48 cells. One 64-bit load from a bit plane then covers a segment
// and the cells on both sides of it.

import { ORDER_LEFTWARDS, ORDER_UPWARDS, PLAN_ORDER } from "../plan-layout";
import { depth, height, origin, planWord, rowStride, width } from "./board";

export const SEGMENT_CELLS = 48;
const SEGMENT_MASK: u64 = ((1 as u64) << SEGMENT_CELLS) - 1;

export function isLeftwards(): bool {
  return (planWord(PLAN_ORDER) & ORDER_LEFTWARDS) != 0;
}

/** The number of rows, counting the wall rows between layers. */
export function rowCount(): i32 {
  return depth * (height + 1) - 1;
}

/** The first cell of the row that the sweep visits after `done` others. */
export function rowAfter(done: i32): i32 {
  return origin + (planWord(PLAN_ORDER) & ORDER_UPWARDS ? rowCount() - 1 - done : done) * rowStride;
}

/** The x of a row's last segment. */
export function lastSegment(): i32 {
  return ((width - 1) / SEGMENT_CELLS) * SEGMENT_CELLS;
}

/** The bits of the segment at `x` that lie in its row. */
export function segmentMask(x: i32): u64 {
  return SEGMENT_MASK >> max(0, x + SEGMENT_CELLS - width);
}

/** The bits of a plane from cell `first` on, which must be a multiple of 8. */
export function bitsAt(plane: usize, first: i32): u64 {
  return load<u64>(plane + (first >> 3));
}

export function setBitsAt(plane: usize, first: i32, bits: u64): void {
  store<u64>(plane + (first >> 3), bits);
}

/** Which cells of a segment have a set bit on them or on one of their eight neighbours. */
export function bitsAround(plane: usize, first: i32): u64 {
  const before = first - 8;
  const rows = bitsAt(plane, before - rowStride) | bitsAt(plane, before) | bitsAt(plane, before + rowStride);
  return (rows | (rows << 1) | (rows >> 1)) >> 8;
}

/** The position of the set bit that the sweep meets first. */
export function nextBit(bits: u64, leftwards: bool): i32 {
  return i32(leftwards ? 63 - clz(bits) : ctz(bits));
}
