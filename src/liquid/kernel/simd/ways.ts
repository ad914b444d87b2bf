// Sets of ways, and wishes. A way is one of the eight directions, counted clockwise from east, and a byte holds a
// set of them. A wish is a fighter's course times 256, plus the set of its candidates that hold what it looks for.

import { FIGHTER_BITS } from "../cell-bits";
import { FLAT_COURSES } from "../gradient-word";
import { CANDIDATES_AT, CELLS_AT, STEP_X_AT, STEP_Y_AT } from "../wasm/memory-map";
import { layerOffset, rowStride } from "./board";
import { CHOICES_AT, every, isZero, TRIED_WAYS_AT, VECTOR_BYTES } from "./tables";

export const WAYS = 8;
export const EAST = 0;
export const SOUTH_EAST = 1;
export const SOUTH = 2;
export const SOUTH_WEST = 3;
export const WEST = 4;
export const NORTH_WEST = 5;
export const NORTH = 6;
export const NORTH_EAST = 7;
export const NO_WAY = 8;
export const MAX_TRIES = 7;
/** Directions count from north. */
const DIRECTION_OF_EAST = 2;

export const WISHES = FLAT_COURSES << WAYS;
/** Added to the course of a fighter that takes the cell above or below if no way is left to it. */
export const ELSE_UP = 0x10;
export const ELSE_DOWN = 0x20;

/** A choice is four times the first way of a wish, plus these. */
export const CHOICE_WAY = 0x3c;
export const CHOICE_MADE = 0x40;
export const CHOICE_ASIDE = 0x80;

export function choiceOf(wish: i32): i32 {
  return load<u8>(wish, CHOICES_AT);
}

/** What to add to a cell for a wish's `ELSE_UP` or `ELSE_DOWN`. */
export function stackedOffsetOf(cell: i32, wish: i32): i32 {
  return layerOffset(cell, wish & (ELSE_UP << WAYS) ? -1 : 1);
}

/** The eight neighbours of a strip's cells are at these addresses, and 1 and 2 after them. */
export function rowAt(first: i32): usize {
  return CELLS_AT - 1 + first;
}

/** The cells to the west (`dx` -1) or east (`dx` 1) in a row. `Mirrored` swaps the two, if it is a signed type. */
export function beside<Mirrored>(row: usize, dx: i32): v128 {
  return v128.load(row + (isSigned<Mirrored>() ? 1 - dx : 1 + dx));
}

/** Halves a set of ways and puts `found` in its top bit, in one instruction. */
function shiftIn(ways: v128, found: v128): v128 {
  return i8x16.avgr_u(ways, found);
}

/** Shifts in the ways from west to north-east in which a strip's cells have `byte` next to them. */
export function lastWaysTo<Mirrored>(ways: v128, row: usize, south: i32, byte: v128): v128 {
  ways = shiftIn(ways, i8x16.eq(beside<Mirrored>(row, -1), byte));
  ways = shiftIn(ways, i8x16.eq(beside<Mirrored>(row - south, -1), byte));
  ways = shiftIn(ways, i8x16.eq(beside<Mirrored>(row - south, 0), byte));
  return shiftIn(ways, i8x16.eq(beside<Mirrored>(row - south, 1), byte));
}

/** The ways in which a strip's cells have `byte` next to them. `south` is what to add for the row to the south. */
export function waysTo<Mirrored>(row: usize, south: i32, byte: v128): v128 {
  let ways = shiftIn(i8x16.splat(0), i8x16.eq(beside<Mirrored>(row, 1), byte));
  ways = shiftIn(ways, i8x16.eq(beside<Mirrored>(row + south, 1), byte));
  ways = shiftIn(ways, i8x16.eq(beside<Mirrored>(row + south, 0), byte));
  ways = shiftIn(ways, i8x16.eq(beside<Mirrored>(row + south, -1), byte));
  return lastWaysTo<Mirrored>(ways, row, south, byte);
}

function shiftInPeace(ways: v128, row: usize, dx: i32, enemyBits: v128): v128 {
  return shiftIn(ways, isZero(v128.and(beside<u32>(row, dx), enemyBits)));
}

/** The bits that each fighter's enemies have some of, and its allies none. */
export function enemyBitsOf(fighters: v128): v128 {
  return v128.andnot(every(FIGHTER_BITS), fighters);
}

/** The ways in which a strip's fighters have no enemy next to them. */
export function peacefulWays(row: usize, south: i32, enemyBits: v128): v128 {
  let ways = shiftInPeace(i8x16.splat(0), row, 1, enemyBits);
  ways = shiftInPeace(ways, row + south, 1, enemyBits);
  ways = shiftInPeace(ways, row + south, 0, enemyBits);
  ways = shiftInPeace(ways, row + south, -1, enemyBits);
  ways = shiftInPeace(ways, row, -1, enemyBits);
  ways = shiftInPeace(ways, row - south, -1, enemyBits);
  ways = shiftInPeace(ways, row - south, 0, enemyBits);
  return shiftInPeace(ways, row - south, 1, enemyBits);
}

/** The table of the ways that each course takes in so many tries. */
export function triedWays(tries: i32): usize {
  return TRIED_WAYS_AT + tries * VECTOR_BYTES;
}

/** The direction that a fighter on a flat course tries at an attempt, counted from 0 for straight ahead. */
export function candidateDirection(course: i32, attempt: i32): i32 {
  return load<u8>(course * WAYS + attempt, CANDIDATES_AT);
}

/** Fills in a table of offsets, with each axis as it is (1) or mirrored (-1). */
export function tabulateOffsets(table: usize, across: i32, down: i32): void {
  for (let way = 0; way < WAYS; way++) {
    const direction = (way + DIRECTION_OF_EAST) % WAYS;
    const dx = across * load<i8>(direction, STEP_X_AT);
    const offset = dx + down * load<i8>(direction, STEP_Y_AT) * rowStride;
    store<i32>(table + way * 4, offset, CHOICE_MADE);
    store<i32>(table + way * 4, offset, CHOICE_MADE | CHOICE_ASIDE);
  }
}

export function tabulateChoices(): void {
  for (let course = 0; course < FLAT_COURSES; course++) {
    const choices: usize = CHOICES_AT + (course << WAYS);
    memory.fill(choices, u8(NO_WAY << 2), 1 << WAYS);
    let tried = 0;
    for (let attempt = 0; attempt < MAX_TRIES; attempt++) {
      const way = (candidateDirection(course, attempt) - DIRECTION_OF_EAST) & (WAYS - 1);
      const choice = (way << 2) | CHOICE_MADE | (attempt ? CHOICE_ASIDE : 0);
      tried |= 1 << way;
      store<u8>(triedWays(attempt + 1) + course, tried);
      // This way is the choice with any subset of those not yet tried.
      const untried = ~tried & 0xff;
      let others = 0;
      do store<u8>(choices + (others | (1 << way)), choice);
      while ((others = (others - untried) & untried));
    }
  }
}
