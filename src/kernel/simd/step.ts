// The steps of a sweep. Only fighters beside an empty cell are looked at.

import { FREE, VACATED, WALL } from "../cell-bits";
import { PLAN_VERTICAL_MOVE, ROW_MOVE_TRIES, ROW_REGENERATE } from "../plan-layout";
import {
  cellByte,
  depth,
  edgeBits,
  lureBits,
  pendingBits,
  planRow,
  planWord,
  rowWord,
  setCellByte,
  wounds,
} from "./board";
import {
  bitsAround,
  bitsAt,
  isLeftwards,
  lastSegment,
  nextBit,
  rowAfter,
  rowCount,
  SEGMENT_CELLS,
  segmentMask,
  setBitsAt,
} from "./segments";
import {
  candidate,
  coinOf,
  flatCourse,
  gradientCourse,
  layerOffset,
  NOWHERE,
  offsetAt,
  offsetsOf,
  stackedNeighbour,
  stairs,
} from "./steering";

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

/** `freeCandidate` of the plain backend, for any fighter. Gives the cell itself if there is none. */
function generalTarget(cell: i32, row: usize): i32 {
  const wanted = gradientCourse(cell, row);
  const stacked = stairs(cell, wanted);
  if (isEmpty(stacked)) return stacked;
  const course = flatCourse(cell, row, wanted);
  const tries = rowWord(row, ROW_MOVE_TRIES);
  let hopAfter = depth > 1 ? min(planWord(PLAN_VERTICAL_MOVE), tries) : 0;
  if (hopAfter > 0 && cellByte(candidate(cell, course, 0)) == WALL) hopAfter = tries;
  for (let attempt = 0; attempt < tries; attempt++) {
    const to = candidate(cell, course, attempt);
    if (attempt == 0 ? isEmpty(to) : cellByte(to) == FREE) return to;
    const hop = attempt + 1 == hopAfter ? freeStackedCell(cell) : NOWHERE;
    if (hop != NOWHERE) return hop;
  }
  return cell;
}

function forwardsOr(cell: i32, offsets: usize, attempt: i32, otherwise: i32): i32 {
  const to = cell + offsetAt(offsets, attempt);
  return select(to, otherwise, isEmpty(to));
}

function sidewaysOr(cell: i32, offsets: usize, attempt: i32, otherwise: i32): i32 {
  const to = cell + offsetAt(offsets, attempt);
  return select(to, otherwise, cellByte(to) == FREE);
}

/** The first free candidate in the same layer, found without branches; or the cell itself. */
function flatTarget(cell: i32, offsets: usize): i32 {
  let to = cell;
  if (offsetAt(offsets, 5)) to = sidewaysOr(cell, offsets, 5, sidewaysOr(cell, offsets, 6, to));
  to = sidewaysOr(cell, offsets, 3, sidewaysOr(cell, offsets, 4, to));
  return forwardsOr(cell, offsets, 0, sidewaysOr(cell, offsets, 1, sidewaysOr(cell, offsets, 2, to)));
}

/** Steps the fighters of one segment, starting from those in `todo`. Returns those that moved. */
function stepSegment(first: i32, pending: u64, todo: u64, leftwards: bool): u64 {
  let moved: u64 = 0;
  const hops = depth > 1 && planWord(PLAN_VERTICAL_MOVE) > 0;
  do {
    const x = nextBit(todo, leftwards);
    const bit = (1 as u64) << x;
    todo ^= bit;
    const cell = first + x;
    const fighter = cellByte(cell);
    const row = planRow(fighter);
    const offsets = offsetsOf(cell, row, ROW_MOVE_TRIES);
    const general = offsetAt(offsets, 0) == 0 || (hops && freeStackedCell(cell) != NOWHERE);
    const to = general ? generalTarget(cell, row) : flatTarget(cell, offsets);
    if (to == cell) continue;
    const wound: i32 = load<u16>(wounds + (cell << 1));
    store<u16>(wounds + (cell << 1), 0);
    store<u16>(wounds + (to << 1), max(0, wound - rowWord(row, ROW_REGENERATE)));
    setCellByte(cell, VACATED);
    setCellByte(to, fighter);
    moved |= bit;
    todo |= pending & (leftwards ? bit >> 1 : bit << 1);
  } while (todo);
  return moved;
}

function stepRows(leftwards: bool): void {
  const last = lastSegment();
  for (let done = 0, rows = rowCount(); done < rows; done++) {
    const start = rowAfter(done);
    for (let along = 0; along <= last; along += SEGMENT_CELLS) {
      const x = leftwards ? last - along : along;
      const first = start + x;
      const all = bitsAt(pendingBits, first);
      const pending = all & segmentMask(x);
      if (!pending) continue;
      let near = bitsAround(lureBits, first) | bitsAt(edgeBits, first);
      if (depth > 1)
        near |=
          bitsAt(lureBits, first + layerOffset(first, -1)) | bitsAt(lureBits, first + layerOffset(first, 1));
      if (!(pending & near)) continue;
      const moved = inline.always(stepSegment(first, pending, pending & near, leftwards));
      setBitsAt(pendingBits, first, all ^ moved);
      setBitsAt(lureBits, first, bitsAt(lureBits, first) | moved);
    }
  }
}

export function takeSteps(): void {
  if (isLeftwards()) inline.always(stepRows(true));
  else inline.always(stepRows(false));
}
