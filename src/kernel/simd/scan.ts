// Linear passes that condense the field into bit planes.

import { TEAM_BITS, VACATED, WORST_WOUND } from "../cell-bits";
import { PLAN_ACTING, PLAN_SPEED_THRESHOLD } from "../plan-layout";
import { CELLS_AT } from "../wasm/memory-map";
import { cellVector, harm, lureBits, pendingBits, planWord, size, speeds, wounds } from "./board";
import { setBitsAt } from "./segments";

/** The top bits of four vectors' bytes. */
function topBits(a: v128, b: v128, c: v128, d: v128): u64 {
  const low: u32 = i8x16.bitmask(a) | (i8x16.bitmask(b) << 16);
  const high: u32 = i8x16.bitmask(c) | (i8x16.bitmask(d) << 16);
  return u64(low) | (u64(high) << 32);
}

/** Which of sixteen 16-bit values from `at` on are above `least`, as bytes. */
function above(at: usize, least: v128): v128 {
  return i8x16.narrow_i16x8_s(i16x8.gt_s(v128.load(at), least), i16x8.gt_s(v128.load(at, 16), least));
}

function bitsAbove(plane: usize, cell: i32, least: v128): u64 {
  const at = plane + (cell << 1);
  return inline.always(
    topBits(above(at, least), above(at + 32, least), above(at + 64, least), above(at + 96, least)),
  );
}

/** Applies danger and medicine to the acting ones among 64 cells. */
function applyHarm(first: i32, acting: u64): void {
  const laneBits = i16x8(1, 2, 4, 8, 16, 32, 64, 128);
  for (let cell = 0; cell < 64; cell += 8) {
    const acts = i16x8.eq(v128.and(i16x8.splat(i16(acting >> cell)), laneBits), laneBits);
    const at = (first + cell) << 1;
    const sum = i16x8.add(v128.load(wounds + at), v128.and(v128.load(harm + at), acts));
    const bounded = i16x8.min_s(i16x8.max_s(sum, i16x8.splat(0)), i16x8.splat(i16(WORST_WOUND)));
    if (first + cell < size) v128.store(wounds + at, bounded);
  }
}

/** Marks the fighters that act in this sweep as pending, and the free cells as lures. */
export function findActors(): void {
  const teams = planWord(PLAN_ACTING);
  const laneBits = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128);
  const spread = i8x16.swizzle(
    i16x8.splat(i16(teams)),
    i8x16(0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1),
  );
  const acts = i8x16.eq(v128.and(spread, laneBits), laneBits);
  const teamBits = i8x16.splat(i8(TEAM_BITS));
  const zero = i8x16.splat(0);
  const threshold = i16x8.splat(i16(planWord(PLAN_SPEED_THRESHOLD)));
  const end = size;
  const pending = pendingBits;
  const lures = lureBits;
  const hasTerrain = (speeds | harm) != 0;
  for (let cell = 0; cell < end; cell += 64) {
    const a = cellVector(cell);
    const b = cellVector(cell + 16);
    const c = cellVector(cell + 32);
    const d = cellVector(cell + 48);
    setBitsAt(
      lures,
      cell,
      inline.always(topBits(i8x16.eq(a, zero), i8x16.eq(b, zero), i8x16.eq(c, zero), i8x16.eq(d, zero))),
    );
    let acting = inline.always(
      topBits(
        i8x16.swizzle(acts, v128.and(a, teamBits)),
        i8x16.swizzle(acts, v128.and(b, teamBits)),
        i8x16.swizzle(acts, v128.and(c, teamBits)),
        i8x16.swizzle(acts, v128.and(d, teamBits)),
      ),
    );
    if (hasTerrain && acting) {
      if (speeds) acting &= bitsAbove(speeds, cell, threshold);
      if (harm && acting) applyHarm(cell, acting);
    }
    setBitsAt(pending, cell, acting);
  }
}

/** Frees the vacated cells, and marks the wounded fighters as lures. */
export function findWounds(): void {
  const teamBits = i8x16.splat(i8(TEAM_BITS));
  const vacated = i8x16.splat(i8(VACATED));
  const end = size;
  for (let cell = 0; cell < end; cell += 64) {
    const any = v128.or(
      v128.or(cellVector(cell), cellVector(cell + 16)),
      v128.or(cellVector(cell + 32), cellVector(cell + 48)),
    );
    if (v128.any_true(v128.and(any, vacated))) {
      for (let at = cell; at < min(cell + 64, end); at += 16)
        v128.store(at, v128.andnot(cellVector(at), vacated), CELLS_AT);
    }
    setBitsAt(
      lureBits,
      cell,
      v128.any_true(v128.and(any, teamBits)) ? inline.always(bitsAbove(wounds, cell, i16x8.splat(0))) : 0,
    );
  }
}
