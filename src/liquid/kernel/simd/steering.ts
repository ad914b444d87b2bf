// Where a fighter wants to go: ../plain/steering.ts, and a shortcut for the common case.

import {
  COURSE_DOWN,
  COURSE_STRAIGHT,
  COURSE_UP,
  FLAT_COURSES,
  TAG_MASK,
  TAG_STRAIGHT,
} from "../gradient-word";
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
  STEP_X_AT,
  STEP_Y_AT,
  STRIP_CELLS,
  TAGS_AT,
} from "../wasm/memory-map";
import {
  depth,
  gradients,
  height,
  layerStride,
  marks,
  origin,
  planRow,
  planWord,
  rowStride,
  rowWord,
  width,
  xPolarity,
  yPolarity,
  zones,
  zPolarity,
} from "./board";
import { TEAM_GRADIENT, teamField } from "./teams";

/** A cell of the padding, which is always a wall. */
export const NOWHERE = 0;

export function dice(cell: i32): u32 {
  return cell * planWord(PLAN_NOISE);
}

export function coinOf(cell: i32): i32 {
  return dice(cell) >> 31;
}

/** The offset of a cell's zone in a group of gradients; ../wasm/zone-strips.ts gives the layout. */
function zoneAt(strips: usize, cell: i32): i32 {
  return load<i32>(load<i32>(strips + ((u32(cell) / STRIP_CELLS) << 2)) + (cell << 2));
}

function tagAt(strips: usize, cell: i32, fighter: i32): i32 {
  return load<u8>(teamField(fighter, TEAM_GRADIENT) + zoneAt(strips, cell)) & TAG_MASK;
}

function offsetsFor(fighter: i32, table: i32, tag: i32, coin: i32): usize {
  return teamField(fighter, table) + (tag * 2 + coin) * OFFSET_ENTRY_BYTES;
}

/** The tag that leads a fighter straight to its cursor, or `TAG_STRAIGHT` again if no tag does. */
function straightTag(cell: i32, fighter: i32): i32 {
  const heading = directHeading(cell, planRow(fighter));
  return heading < 0 ? TAG_STRAIGHT : load<u8>(heading, TAGS_AT);
}

/**
 * The address of the offsets to the candidates of a fighter that is not on an edge. `table` is one of the
 * `TEAM_…_TABLE` fields. If the first offset is 0, the fighter needs the general path.
 */
export function offsetsOf(cell: i32, fighter: i32, table: i32): usize {
  let tag = tagAt(zones, cell, fighter);
  if (tag == TAG_STRAIGHT) tag = straightTag(cell, fighter);
  return offsetsFor(fighter, table, tag, coinOf(cell));
}

/** Like `offsetsOf`, with no call, for loops that set aside the fighters whose first offset is 0. */
export function usualOffsetsOf(cell: i32, fighter: i32, table: i32, strips: usize, noise: u32): usize {
  return offsetsFor(fighter, table, tagAt(strips, cell, fighter), (u32(cell) * noise) >> 31);
}

export function offsetAt(offsets: usize, attempt: i32): i32 {
  return load<i16>(offsets + (attempt << 1));
}

export function gradientCourse(cell: i32, row: usize): i32 {
  if (rowWord(row, ROW_CRAZY)) return COURSE_STRAIGHT;
  const zone = zoneAt(zones, cell);
  const tag = load<u8>(gradients + (rowWord(row, ROW_LANE) << 2) + zone) & TAG_MASK;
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

/** The heading that a one-way cell forces, else the one to the nearest cursor; -1 if the dice decide. */
function directHeading(cell: i32, row: usize): i32 {
  const oneWay = i32(load<u8>(marks + cell) & MARK_ONE_WAY) - 1;
  if (oneWay >= 0) return 2 * oneWay;
  if (rowWord(row, ROW_CRAZY)) return -1;
  const inLayer: u32 = depth > 1 ? u32(cell - origin) % layerStride : cell - origin;
  const y: i32 = inLayer / rowStride;
  const x: i32 = inLayer - y * rowStride;
  let bestX = rowWord(row, ROW_TARGETS) - x;
  let bestY = rowWord(row, ROW_TARGETS + 1) - y;
  for (let target = 1; target < rowWord(row, ROW_TARGET_COUNT); target++) {
    const dx = rowWord(row, ROW_TARGETS + 2 * target) - x;
    const dy = rowWord(row, ROW_TARGETS + 2 * target + 1) - y;
    if (dx * dx + dy * dy >= bestX * bestX + bestY * bestY) continue;
    bestX = dx;
    bestY = dy;
  }
  return (bestX | bestY) == 0 ? -1 : headingOf(bestX, bestY);
}

/** The flat course of a fighter whose gradient gives it `wanted`. */
export function flatCourse(cell: i32, row: usize, wanted: i32): i32 {
  if (wanted < FLAT_COURSES) return wanted;
  const heading = directHeading(cell, row);
  return heading < 0 ? dice(cell) >> 28 : ((heading + coinOf(cell)) & 14) | coinOf(cell);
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
