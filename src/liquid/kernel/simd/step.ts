// The steps of a sweep: ../plain/step.ts. movers.ts finds what is open to each fighter of a row before any of them
// steps. Here they step in turn, and each rules out for the next two what it takes from them.

import { NOTED, VACATED } from "../cell-bits";
import { FLAT_COURSES } from "../gradient-word";
import { ORDER_LEFTWARDS, ORDER_UPWARDS, PLAN_ACTING, PLAN_ORDER, ROW_REGENERATE } from "../plan-layout";
import { STRIP_CELLS } from "../wasm/memory-map";
import {
  blows,
  cellByte,
  depth,
  edgeActors,
  height,
  NOWHERE,
  openBits,
  origin,
  planRow,
  planWord,
  rowStride,
  rowWord,
  setCellByte,
  visitFlags,
  width,
  woundAddress,
  woundFlags,
} from "./board";
import { edgeActorsEnd, edgeCell, edgeTarget } from "./edges";
import { findShores, queueMovers, STRETCH_STRIPS } from "./movers";
import { flag, flagOf, LAST_LANE, setStripBits, stripBits } from "./planes";
import { ENTRY_BYTES, placeAt, QUEUE_CELLS, wishAt } from "./queue";
import { CLAIMS_AT, GAPS_AT, MIRRORED_COURSES_AT, MIRRORED_OFFSETS_AT, MOVE_TRIES_AT } from "./tables";
import { countTries, triesDiffer } from "./teams";
import * as ways from "./ways";

/**
 * A word of claims has a half for the next cell of the row and one for the cell after it. Each is a mask for
 * that cell's wish, with ones but for the ways that are ruled out.
 */
const CLAIM_BITS = 16;

/** Rules a way out for the fighter so many cells further on. */
function claim(distance: i32, way: i32): i32 {
  return 1 << (way + (distance - 1) * CLAIM_BITS);
}

/** What a fighter takes from the next two by going one way. If it stays, it cannot be followed. */
function claimsOf(way: i32): i32 {
  if (way == ways.NO_WAY) return claim(1, ways.WEST);
  if (way == ways.EAST) return claim(2, ways.WEST);
  if (way == ways.NORTH) return claim(1, ways.NORTH_WEST);
  if (way == ways.SOUTH) return claim(1, ways.SOUTH_WEST);
  if (way == ways.NORTH_EAST) return claim(1, ways.NORTH) | claim(2, ways.NORTH_WEST);
  return way == ways.SOUTH_EAST ? claim(1, ways.SOUTH) | claim(2, ways.SOUTH_WEST) : 0;
}

export function tabulateClaims(): void {
  for (let wish = 0; wish < ways.WISHES; wish++) {
    store<i32>(wish << 2, ~claimsOf((ways.choiceOf(wish) & ways.CHOICE_WAY) >> 2), CLAIMS_AT);
  }
  // After a gap of three cells or more, the top bit of the claims, which is 1, is all that is left of them.
  memory.fill(GAPS_AT, 31, 2 * QUEUE_CELLS);
  for (let gap = -2; gap <= 2; gap++)
    store<u8>(QUEUE_CELLS + gap, max(0, abs(gap) - 1) * CLAIM_BITS, GAPS_AT);
}

/** A trail is the cell that a fighter left and the one that it took. */
const TRAIL_TO = 4;
const TRAIL_BYTES = 8;
let trailsEnd: usize = 0;

/** Lets the wounds follow their fighters, which regenerate if they moved. */
function carryWounds(): void {
  for (let trail = blows, end = trailsEnd; trail < end; trail += TRAIL_BYTES) {
    const cell = load<i32>(trail);
    const to = load<i32>(trail, TRAIL_TO);
    const regained = select(rowWord(planRow(cellByte(to)), ROW_REGENERATE), 0, to != cell);
    const left = i32(load<u16>(woundAddress(cell))) - regained;
    store<u16>(woundAddress(cell), 0);
    store<u16>(woundAddress(to), max(0, left));
    flag(woundFlags, to);
  }
}

/**
 * Moves a fighter and gives it the `noted` bits. It stays as it is if `to` is its cell and there are none. If it
 * may be wounded, its trail is added to those that end at `trail`. Returns their new end.
 */
function move(cell: i32, to: i32, noted: i32, trail: usize): usize {
  const fighter = cellByte(cell);
  setCellByte(cell, VACATED);
  setCellByte(to, fighter | noted);
  flag(visitFlags, to);
  store<i32>(trail, cell);
  store<i32>(trail, to, TRAIL_TO);
  return trail + (flagOf(woundFlags, cell) & TRAIL_BYTES);
}

/** Steps the queued fighters, whose places count from `start`. `Layered` is true if it is a signed type. */
function stepQueued<Layered>(start: i32, end: usize): void {
  let claims = -1;
  let last = 0;
  let trail = trailsEnd;
  let position: usize = 0;
  do {
    const place = placeAt(position);
    const wish = wishAt(position);
    const cell = start + place;
    claims >>= i32(load<u8>(place - last + QUEUE_CELLS, GAPS_AT));
    last = place;
    const left = (isSigned<Layered>() ? wish & (ways.WISHES - 1) : wish) & claims;
    const choice = ways.choiceOf(left);
    claims >>= CLAIM_BITS;
    if (isSigned<Layered>() && wish >= ways.WISHES && !(choice & ways.CHOICE_MADE)) {
      trail = move(cell, cell + ways.stackedOffsetOf(cell, wish), NOTED, trail);
      continue;
    }
    claims &= load<i32>(left << 2, CLAIMS_AT);
    // `CHOICE_MADE` is the same bit as `NOTED`.
    trail = move(cell, cell + load<i32>(choice, MIRRORED_OFFSETS_AT), choice & ways.CHOICE_MADE, trail);
  } while ((position += ENTRY_BYTES) < end);
  trailsEnd = trail;
}

function queueStretch<Leftwards>(start: i32, count: i32, shores: u64, south: i32): usize {
  return depth > 1 || triesDiffer
    ? queueMovers<Leftwards, i32>(start, count, shores, south, 0, 0)
    : queueMovers<Leftwards, u32>(start, count, shores, south, 0, 0);
}

function stepStretch(start: i32, count: i32, along: i32, south: i32): void {
  const shores = depth > 1 ? findShores<i32>(start, count) : findShores<u32>(start, count);
  if (!shores) return;
  const end =
    along < 0
      ? queueStretch<i32>(start, count, shores, south)
      : queueStretch<u32>(start, count, shores, south);
  if (!end) return;
  if (depth > 1) stepQueued<i32>(start, end);
  else stepQueued<u32>(start, end);
}

/** Steps the fighter at a place in the list of those on edges. */
function stepOnEdge(actor: usize): void {
  const cell = edgeCell(load<u32>(actor));
  const to = edgeTarget(load<u32>(actor));
  if (to == NOWHERE) return;
  trailsEnd = move(cell, to, NOTED, trailsEnd);
  flag(visitFlags, cell);
  store<u32>(actor, 0);
  setStripBits(
    openBits,
    cell & ~LAST_LANE,
    stripBits(openBits, cell & ~LAST_LANE) | (1 << (cell & LAST_LANE)),
  );
}

/** Steps a row, whose fighters on edges are listed from `low` up to `high`. */
function stepRow(start: i32, along: i32, south: i32, low: usize, high: usize): void {
  if (low < high && along > 0 && edgeCell(load<u32>(low)) == start) stepOnEdge((low += 4) - 4);
  if (low < high && along < 0 && edgeCell(load<u32>(high - 4)) == start + width - 1) stepOnEdge((high -= 4));
  const strips = (width + LAST_LANE) / STRIP_CELLS;
  for (let done = 0; done < strips; done += STRETCH_STRIPS) {
    const count = min(STRETCH_STRIPS, strips - done);
    stepStretch(start + (along > 0 ? done : strips - done - count) * STRIP_CELLS, count, along, south);
  }
  while (low < high) stepOnEdge(along > 0 ? (low += 4) - 4 : (high -= 4));
}

/** A course is twice its direction plus a coin. Mirrored, the direction is 8 or 4 less itself, and the coin flips. */
function mirrorCourses(along: i32, down: i32): void {
  for (let course = 0; course < FLAT_COURSES; course++) {
    const across = along < 0 ? 17 - course : course;
    store<u8>(course, (down < 0 ? 9 - across : across) & (FLAT_COURSES - 1), MIRRORED_COURSES_AT);
  }
}

export function takeSteps(): void {
  const along = planWord(PLAN_ORDER) & ORDER_LEFTWARDS ? -1 : 1;
  const down = planWord(PLAN_ORDER) & ORDER_UPWARDS ? -1 : 1;
  trailsEnd = blows;
  mirrorCourses(along, down);
  ways.tabulateOffsets(MIRRORED_OFFSETS_AT, along, down);
  countTries(MOVE_TRIES_AT, planWord(PLAN_ACTING));
  const rows = depth * (height + 1) - 1;
  const south = down * rowStride;
  let start = down < 0 ? origin + (rows - 1) * rowStride : origin;
  let reached = down < 0 ? edgeActorsEnd : edgeActors;
  for (let done = 0; done < rows; done++, start += south) {
    const from = reached;
    if (down < 0) while (reached > edgeActors && edgeCell(load<u32>(reached - 4)) >= start) reached -= 4;
    else while (reached < edgeActorsEnd && edgeCell(load<u32>(reached)) < start + south) reached += 4;
    stepRow(start, along, south, min(from, reached), max(from, reached));
  }
  carryWounds();
}
