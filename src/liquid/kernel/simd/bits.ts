// Planes of one bit a cell, and lists made from them. A run is 64 cells from a multiple of 64.

import { CHOSEN_RUN_BYTES } from "../wasm/memory-map";
import { busyRuns, chosenRuns, edgeBits, pendingBits, queue, rowStride, xPolarity, yPolarity } from "./board";

export const RUN_CELLS = 64;

/** The bits of a plane from cell `first` on, which must be a multiple of 8. */
export function bitsAt(plane: usize, first: i32): u64 {
  return load<u64>(plane + (first >> 3));
}

export function setBitsAt(plane: usize, first: i32, bits: u64): void {
  store<u64>(plane + (first >> 3), bits);
}

export function addBitsAt(plane: usize, first: i32, bits: u64): void {
  setBitsAt(plane, first, bitsAt(plane, first) | bits);
}

export function bitOf(plane: usize, cell: i32): i32 {
  return (load<u32>(plane + ((cell >> 5) << 2)) >> cell) & 1;
}

export function setBit(plane: usize, cell: i32): void {
  const at = plane + (cell >> 3);
  store<u8>(at, i32(load<u8>(at)) | (1 << (cell & 7)));
}

/** Clears a cell's bit if `yes` is 1. */
export function clearBit(plane: usize, cell: i32, yes: i32): void {
  const at = plane + (cell >> 3);
  store<u8>(at, i32(load<u8>(at)) & ~(yes << (cell & 7)));
}

function threeRows(at: usize): v128 {
  const row: usize = rowStride >> 3;
  return v128.or(v128.or(v128.load(at - row), v128.load(at)), v128.load(at + row));
}

/** Which of the 128 cells from `first` on have a set bit on them or on one of their eight neighbours. */
export function bitsAround(plane: usize, first: i32): v128 {
  const at = plane + (first >> 3);
  const middle = threeRows(at);
  const left = v128.or(i64x2.shl(middle, 1), i64x2.shr_u(threeRows(at - 8), 63));
  const right = v128.or(i64x2.shr_u(middle, 1), i64x2.shl(threeRows(at + 8), 63));
  return v128.or(middle, v128.or(left, right));
}

/** The top bits of four vectors' bytes. */
export function topBits(a: v128, b: v128, c: v128, d: v128): u64 {
  const low: u32 = i8x16.bitmask(a) | (i8x16.bitmask(b) << 16);
  const high: u32 = i8x16.bitmask(c) | (i8x16.bitmask(d) << 16);
  return u64(low) | (u64(high) << 32);
}

function above(at: usize, least: v128): v128 {
  return i8x16.narrow_i16x8_s(i16x8.gt_s(v128.load(at), least), i16x8.gt_s(v128.load(at, 16), least));
}

/** Which cells of a run have a 16-bit value above `least`. */
export function bitsAbove(plane: usize, first: i32, least: v128): u64 {
  const at = plane + (first << 1);
  return topBits(above(at, least), above(at + 32, least), above(at + 64, least), above(at + 96, least));
}

/** Appends a run to the chosen ones, which end at `end`, unless it has no bits. Returns their new end. */
export function chooseRun(end: usize, first: i32, bits: u64): usize {
  store<u64>(end, bits);
  store<i32>(end, first, 8);
  return end + select(CHOSEN_RUN_BYTES, 0, bits != 0);
}

/** Queues the cells of the chosen runs, which end at `runsEnd`. Returns the end of the queue. */
export function queueChosen(runsEnd: usize): usize {
  let end = queue;
  for (let run = chosenRuns; run < runsEnd; run += CHOSEN_RUN_BYTES) {
    let bits = load<u64>(run);
    const first = load<i32>(run, 8);
    let at = end;
    end += usize(popcnt(bits)) << 2;
    // Eight at a time, whether there are that many or not, so that the loop's end is easier to predict.
    do {
      store<i32>(at, first + i32(ctz(bits)), 0);
      store<i32>(at, first + i32(ctz((bits &= bits - 1))), 4);
      store<i32>(at, first + i32(ctz((bits &= bits - 1))), 8);
      store<i32>(at, first + i32(ctz((bits &= bits - 1))), 12);
      store<i32>(at, first + i32(ctz((bits &= bits - 1))), 16);
      store<i32>(at, first + i32(ctz((bits &= bits - 1))), 20);
      store<i32>(at, first + i32(ctz((bits &= bits - 1))), 24);
      store<i32>(at, first + i32(ctz((bits &= bits - 1))), 28);
      bits &= bits - 1;
      at += 32;
    } while (at < end);
  }
  return end;
}

/** Queues the pending fighters on edges that wrap, which take the general paths. Returns the end of the queue. */
export function queueEdges(busyEnd: usize): usize {
  let end = chosenRuns;
  for (let run = busyRuns; run < busyEnd && (xPolarity | yPolarity) != 0; run += 4) {
    const first = load<i32>(run);
    end = chooseRun(end, first, bitsAt(pendingBits, first) & bitsAt(edgeBits, first));
  }
  return queueChosen(end);
}
