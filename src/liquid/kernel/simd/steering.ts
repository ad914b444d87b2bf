// Where the fighters of a strip want to go: ../plain/steering.ts, for sixteen at once.

import { TAG_MASK, TAG_REVERSED, TAG_SECOND_CHOICE, VERTICAL_INDEX } from "../gradient-word";
import {
  LEAST_ZONES,
  STRIP_CELLS,
  STRIP_LIST,
  STRIP_MORE,
  STRIP_SLOTS,
  ZONE_BYTES,
} from "../wasm/memory-map";
import { zones } from "./board";
import { coursesFor, dice, withDirectCourses } from "./straight";
import { every, LANE_DICE_AT, lookUp, TAG_BYTES_AT } from "./tables";
import { zoneTags } from "./teams";

export function tabulateDice(): void {
  for (let lane = 0; lane < STRIP_CELLS; lane++) store<u32>(lane << 2, dice(lane), LANE_DICE_AT);
}

/** Ones in the lanes whose coin is 1. Narrowing keeps the sign of the dice. */
export function coinsOf(first: i32): v128 {
  const base = i32x4.splat(dice(first));
  const left = i16x8.narrow_i32x4_s(
    i32x4.add(base, v128.load(LANE_DICE_AT)),
    i32x4.add(base, v128.load(LANE_DICE_AT + 16)),
  );
  const right = i16x8.narrow_i32x4_s(
    i32x4.add(base, v128.load(LANE_DICE_AT + 32)),
    i32x4.add(base, v128.load(LANE_DICE_AT + 48)),
  );
  return i8x16.lt_s(i8x16.narrow_i16x8_s(left, right), i8x16.splat(0));
}

function zoneVector(all: usize, entry: usize): v128 {
  return v128.load(all + load<u32>(entry, STRIP_LIST * 4));
}

/** The tag of each fighter's zone and team. An index past a zone's sixteen bytes gives 0, so each has its turn. */
function tagsOf(first: i32, teams: v128): v128 {
  const record = load<u32>(zones + (first >> 2));
  const all = zoneTags;
  const bytes = lookUp(TAG_BYTES_AT, teams);
  const next = every(ZONE_BYTES);
  let indexes = v128.or(bytes, v128.load(record, STRIP_SLOTS * 4));
  let found = i8x16.swizzle(zoneVector(all, record), indexes);
  found = v128.or(found, i8x16.swizzle(zoneVector(all, record + 4), (indexes = i8x16.sub(indexes, next))));
  found = v128.or(found, i8x16.swizzle(zoneVector(all, record + 8), (indexes = i8x16.sub(indexes, next))));
  let more = load<u32>(record, STRIP_MORE * 4);
  if (more) {
    let entry = record + LEAST_ZONES * 4;
    do {
      found = v128.or(found, i8x16.swizzle(zoneVector(all, entry), (indexes = i8x16.sub(indexes, next))));
      entry += 4;
    } while (--more);
  }
  // A crazy team's tags become `TAG_STRAIGHT`.
  return v128.or(found, i8x16.lt_s(bytes, i8x16.splat(0)));
}

/** Undoes `tagOf` of ../heading.ts. Up and down come to these two, and `TAG_STRAIGHT` to more. */
export const LEADS_UP = 2 * VERTICAL_INDEX + 1;
export const LEADS_DOWN = LEADS_UP + 2;

/** The heading that the gradient gives each fighter of a strip. */
export function headingsOf(first: i32, teams: v128): v128 {
  const tags = v128.and(tagsOf(first, teams), every(TAG_MASK));
  const ranks = v128.and(tags, every(TAG_SECOND_CHOICE - 1));
  const indexes = i8x16.min_u(ranks, i8x16.sub(every(TAG_REVERSED + VERTICAL_INDEX + 1), ranks));
  return i8x16.sub(i8x16.add(indexes, indexes), i8x16.gt_s(tags, ranks));
}

/** Ones in the lanes whose heading is not a flat one. */
export function straightOf(headings: v128): v128 {
  return i8x16.gt_s(headings, every(2 * VERTICAL_INDEX - 1));
}

/** The flat courses of a strip, of which only those in `lanes` need be right. */
export function coursesOf(first: i32, lanes: i32, headings: v128): v128 {
  const coins = coinsOf(first);
  const courses = coursesFor(headings, coins);
  const straight = straightOf(headings);
  const direct = i8x16.bitmask(straight) & lanes;
  return direct ? withDirectCourses(first, direct, straight, courses, coins) : courses;
}
