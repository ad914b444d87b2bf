// The steps of a sweep: ../plain/step.ts, for the fighters beside an empty cell.

import { FREE, VACATED, WALL } from "../cell-bits";
import {
  ORDER_LEFTWARDS,
  ORDER_UPWARDS,
  PLAN_NOISE,
  PLAN_ORDER,
  PLAN_VERTICAL_MOVE,
  ROW_MOVE_TRIES,
} from "../plan-layout";
import { addBitsAt, bitsAt, setBit, setBitsAt } from "./bits";
import {
  cellByte,
  depth,
  edgeBits,
  foundBits,
  height,
  nearBits,
  origin,
  pendingBits,
  planRow,
  planWord,
  rowStride,
  rowWord,
  setCellByte,
  width,
  wounds,
  zones,
} from "./board";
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
  usualOffsetsOf,
} from "./steering";
import { TEAM_MOVE_TABLE, TEAM_REGENERATE, teamField } from "./teams";

/** A row is taken in segments this long, so that 64 bits cover one and the cells on both sides of it. */
const SEGMENT_CELLS = 48;
const SEGMENT_MASK: u64 = ((1 as u64) << SEGMENT_CELLS) - 1;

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

/** Where any fighter steps, or its own cell if nowhere. */
function generalTarget(cell: i32): i32 {
  const row = planRow(cellByte(cell));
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

function freeOr(cell: i32, offsets: usize, attempt: i32, otherwise: i32): i32 {
  const to = cell + offsetAt(offsets, attempt);
  return select(to, otherwise, cellByte(to) == FREE);
}

/** The first free candidate after the one ahead, found without branches; or the cell itself. */
function sideTarget(cell: i32, offsets: usize): i32 {
  let to = cell;
  if (offsetAt(offsets, 5)) to = freeOr(cell, offsets, 5, freeOr(cell, offsets, 6, to));
  to = freeOr(cell, offsets, 3, freeOr(cell, offsets, 4, to));
  return freeOr(cell, offsets, 1, freeOr(cell, offsets, 2, to));
}

/** Where a fighter steps on a layered map when the cell ahead is taken. */
function hopOrSideTarget(cell: i32, offsets: usize, above: i32, below: i32): i32 {
  const preferred = select(above, below, coinOf(cell));
  const other = cell + above + below - preferred;
  const hop = select(
    cell + preferred,
    select(other, cell, cellByte(other) == FREE),
    cellByte(cell + preferred) == FREE,
  );
  if (hop == cell) return sideTarget(cell, offsets);
  return planWord(PLAN_VERTICAL_MOVE) == 1 && cellByte(cell + offsetAt(offsets, 0)) != WALL
    ? hop
    : generalTarget(cell);
}

function move(cell: i32, to: i32, fighter: i32): void {
  setCellByte(cell, VACATED);
  setCellByte(to, fighter);
  const wound: i32 = load<u16>(wounds + (cell << 1));
  if (!wound) return;
  store<u16>(wounds + (cell << 1), 0);
  const left = wound - teamField(fighter, TEAM_REGENERATE);
  if (left <= 0) return;
  store<u16>(wounds + (to << 1), left);
  setBit(foundBits, to);
}

function firstOf<Leftwards>(bits: u64): i32 {
  return i32(isSigned<Leftwards>() ? clz(bits) ^ 63 : ctz(bits));
}

function moveOffsetsOf(cell: i32): usize {
  return usualOffsetsOf(cell, cellByte(cell), TEAM_MOVE_TABLE, zones, planWord(PLAN_NOISE));
}

/** Where a fighter steps that has no flat course from its gradient. Most such head straight for a cursor. */
function unusualTarget(cell: i32): i32 {
  const offsets = offsetsOf(cell, cellByte(cell), TEAM_MOVE_TABLE);
  const ahead = cell + offsetAt(offsets, 0);
  if (isEmpty(ahead)) return ahead;
  return ahead == cell || depth > 1 ? generalTarget(cell) : sideTarget(cell, offsets);
}

/**
 * Steps the fighters of a segment, starting from those in `todo`, and returns those that moved. The types
 * only make the compiler write four versions: `Leftwards` and `Simple` are true if they are signed.
 */
function stepSegment<Leftwards, Simple>(first: i32, pending: u64, todo: u64): u64 {
  let moved: u64 = 0;
  const edges = isSigned<Simple>() ? 0 : bitsAt(edgeBits, first);
  const hops = !isSigned<Simple>() && depth > 1 && planWord(PLAN_VERTICAL_MOVE) > 0;
  const above = hops ? layerOffset(first, -1) : 0;
  const below = hops ? layerOffset(first, 1) : 0;
  let next = first + firstOf<Leftwards>(todo);
  let nextOffsets = moveOffsetsOf(next);
  do {
    const cell = next;
    const offsets = nextOffsets;
    const bit = (1 as u64) << (cell - first);
    let to = cell + offsetAt(offsets, 0);
    todo ^= bit;
    // The next fighter's chain of loads starts before the branches, so a wrong prediction does not undo it.
    next = first + firstOf<Leftwards>(select(todo, bit, todo != 0));
    nextOffsets = moveOffsetsOf(next);
    if ((edges & bit) != 0 || !isEmpty(to)) {
      if (edges & bit) to = generalTarget(cell);
      else if (to == cell) to = unusualTarget(cell);
      else to = hops ? hopOrSideTarget(cell, offsets, above, below) : sideTarget(cell, offsets);
      if (to == cell) continue;
    }
    move(cell, to, cellByte(cell));
    moved |= bit;
    const follower = pending & ~todo & (isSigned<Leftwards>() ? bit >> 1 : bit << 1);
    if (!follower) continue;
    todo |= follower;
    next = isSigned<Leftwards>() ? cell - 1 : cell + 1;
    nextOffsets = moveOffsetsOf(next);
  } while (todo);
  return moved;
}

/** Tells the cells that the sweep has yet to reach that some cells of a segment have been left. */
function spreadVacancies(first: i32, moved: u64, nextRow: i32): void {
  const around = (moved << 7) | (moved << 8) | (moved << 9);
  addBitsAt(nearBits, first - 8 + nextRow, around);
  if (moved & 1) setBit(nearBits, first - 1);
  if (moved >> (SEGMENT_CELLS - 1)) setBit(nearBits, first + SEGMENT_CELLS);
  if (depth == 1) return;
  addBitsAt(nearBits, first + layerOffset(first, -1), moved);
  addBitsAt(nearBits, first + layerOffset(first, 1), moved);
}

function stepRow<Leftwards>(start: i32, nextRow: i32): void {
  const last = start + ((width - 1) / SEGMENT_CELLS) * SEGMENT_CELLS;
  const stride = isSigned<Leftwards>() ? -SEGMENT_CELLS : SEGMENT_CELLS;
  const end = (isSigned<Leftwards>() ? start : last) + stride;
  for (let first = isSigned<Leftwards>() ? last : start; first != end; first += stride) {
    const all = bitsAt(pendingBits, first);
    const near = all & bitsAt(nearBits, first);
    if (!(near << (64 - SEGMENT_CELLS))) continue;
    const inRow = SEGMENT_MASK >> max(0, first + SEGMENT_CELLS - start - width);
    const todo = near & inRow;
    if (!todo) continue;
    const moved =
      depth == 1 && !(bitsAt(edgeBits, first) & all & inRow)
        ? stepSegment<Leftwards, i32>(first, all & inRow, todo)
        : stepSegment<Leftwards, u32>(first, all & inRow, todo);
    setBitsAt(pendingBits, first, all ^ moved);
    spreadVacancies(first, moved, nextRow);
  }
}

export function takeSteps(): void {
  const rows = depth * (height + 1) - 1;
  const nextRow = planWord(PLAN_ORDER) & ORDER_UPWARDS ? -rowStride : rowStride;
  let start = nextRow < 0 ? origin + (rows - 1) * rowStride : origin;
  for (let done = 0; done < rows; done++, start += nextRow) {
    if (planWord(PLAN_ORDER) & ORDER_LEFTWARDS) stepRow<i32>(start, nextRow);
    else stepRow<u32>(start, nextRow);
  }
}
