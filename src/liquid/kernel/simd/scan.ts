// The pass that opens a sweep: it condenses the field into bit planes.

import { TEAM_BITS, WORST_WOUND } from "../cell-bits";
import { PLAN_ACTING, PLAN_SPEED_THRESHOLD } from "../plan-layout";
import { bitsAbove, bitsAround, bitsAt, RUN_CELLS, setBitsAt, topBits } from "./bits";
import {
  busyRuns,
  cellVector,
  depth,
  edgeBits,
  foundBits,
  harm,
  layerStride,
  nearBits,
  origin,
  pendingBits,
  planWord,
  size,
  speeds,
  wounds,
} from "./board";
import { held } from "./constants";
import { layerOffset } from "./steering";

/** Applies danger and medicine to the acting fighters of a run. */
function applyHarm(first: i32, acting: u64): void {
  const laneBits = i16x8(1, 2, 4, 8, 16, 32, 64, 128);
  const worst = i16x8.splat(i16(WORST_WOUND));
  for (let at = first << 1; acting; at += 16, acting >>= 8) {
    const acts = i16x8.eq(v128.and(i16x8.splat(i16(acting)), laneBits), laneBits);
    const sum = i16x8.add(v128.load(wounds + at), v128.and(v128.load(harm + at), acts));
    v128.store(wounds + at, i16x8.min_s(i16x8.max_s(sum, i16x8.splat(0)), worst));
  }
}

/** Leaves out the fighters whose cells are too slow for this sweep, and harms or heals the others. */
function applyTerrain(busyEnd: usize): void {
  const threshold = i16x8.splat(i16(planWord(PLAN_SPEED_THRESHOLD)));
  for (let run = busyRuns; run < busyEnd; run += 4) {
    const first = load<i32>(run);
    let acting = bitsAt(pendingBits, first);
    if (speeds) acting &= bitsAbove(speeds, first, threshold);
    if (harm) applyHarm(first, acting);
    setBitsAt(pendingBits, first, acting);
  }
}

/** Marks the free cells and the fighters of the acting teams. Returns the end of the list of busy runs. */
function scanCells(): usize {
  const laneBits = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128);
  const teams = i16x8.splat(i16(planWord(PLAN_ACTING)));
  const spread = i8x16.swizzle(teams, i8x16(0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1));
  const acts = held(0, i8x16.eq(v128.and(spread, laneBits), laneBits));
  const teamBits = held(1, i8x16.splat(i8(TEAM_BITS)));
  const zero = i8x16.splat(0);
  const pending = pendingBits;
  const free = foundBits;
  let busyEnd = busyRuns;
  for (let first = 0, end = size; first < end; first += RUN_CELLS) {
    const a = cellVector(first);
    const b = cellVector(first + 16);
    const c = cellVector(first + 32);
    const d = cellVector(first + 48);
    setBitsAt(
      free,
      first,
      topBits(i8x16.eq(a, zero), i8x16.eq(b, zero), i8x16.eq(c, zero), i8x16.eq(d, zero)),
    );
    const acting = topBits(
      i8x16.swizzle(acts, v128.and(a, teamBits)),
      i8x16.swizzle(acts, v128.and(b, teamBits)),
      i8x16.swizzle(acts, v128.and(c, teamBits)),
      i8x16.swizzle(acts, v128.and(d, teamBits)),
    );
    setBitsAt(pending, first, acting);
    store<i32>(busyEnd, first);
    busyEnd += select(4, 0, acting != 0);
  }
  return busyEnd;
}

/** Marks the cells that have a free neighbour or lie on an edge that wraps. */
function markNearFree(): void {
  for (let first = 0, end = size; first < end; first += 2 * RUN_CELLS) {
    const at = first >> 3;
    v128.store(nearBits + at, v128.or(bitsAround(foundBits, first), v128.load(edgeBits + at)));
  }
  for (let z = 0; z < depth && depth > 1; z++) {
    const start = origin + z * layerStride;
    const above = foundBits + (layerOffset(start, -1) >> 3);
    const below = foundBits + (layerOffset(start, 1) >> 3);
    for (let at = start >> 3, end = (start + layerStride) >> 3; at < end; at += 16) {
      v128.store(
        nearBits + at,
        v128.or(v128.load(nearBits + at), v128.or(v128.load(above + at), v128.load(below + at))),
      );
    }
  }
}

/** Marks the fighters that act as pending, and where steps may start. Returns the end of the list of busy runs. */
export function findActors(): usize {
  const busyEnd = scanCells();
  if (speeds | harm) applyTerrain(busyEnd);
  markNearFree();
  // From here on the plane marks the wounded. Those outside the busy runs are marked as they come to be.
  memory.fill(foundBits, 0, size >> 3);
  return busyEnd;
}
