// The zones that a cursor acts on.

import { clamp } from "../../../base/integers.js";
import type { Level } from "../../level/level.js";
import { FREE } from "../cell-bits.js";
import { MARK_ONE_WAY } from "../plan-layout.js";
import type { Board } from "./board.js";
import { columnOf, NOWHERE, rowOf } from "./grid.js";

const CORNERS = 4;

/** Fighters head straight for a cursor from this many zones away, where nothing is in between. */
const SIGHT_IN_ZONES = 2;

/** What follows from the floor cell that a cursor acts from. */
export interface Footprint {
  anchor: number;
  /** The zones at no distance from the cursor, perhaps with repeats. */
  readonly planted: Int32Array;
  /** The zones whose fighters head straight for the cursor, perhaps with repeats. */
  readonly inSight: Int32Array;
  inSightCount: number;
}

/** Each cursor's last footprint. Most cursors stand still in most rounds. */
const footprints = new WeakMap<Board, Footprint[]>();

/**
 * The zone at one corner of a small square round a cursor, if it is like the cursor's own; else that one.
 * Planting all four centres an army on its cursor to within a quarter of a zone.
 */
function plantedZone(board: Board, anchor: number, corner: number): number {
  const { zones, level } = board;
  const reach = zones.sides[zones.zoneOf[anchor]] >> 2;
  const x = columnOf(board, anchor);
  const y = rowOf(board, anchor);
  const across = clamp(corner & 1 ? x + reach : x - reach, 0, level.width - 1) - x;
  const down = (clamp(corner & 2 ? y + reach : y - reach, 0, level.height - 1) - y) * board.rowStride;
  const sideways = isAlike(board, anchor, anchor + across) ? across : 0;
  const upright = isAlike(board, anchor, anchor + down) ? down : 0;
  const cell = anchor + sideways + upright;
  return zones.zoneOf[isAlike(board, anchor, cell) ? cell : anchor];
}

/** How many zones away a cursor is in sight. On a small map that wraps, the way across the edge may be shorter. */
function sightOf({ width, height, rules }: Level, side: number): number {
  const lap = Math.min(rules["x-polarity"] ? width : Infinity, rules["y-polarity"] ? height : Infinity);
  return Math.min(SIGHT_IN_ZONES, Math.floor(lap / (3 * side)) - 1);
}

/** Whether two cells are in zones of one size, and neither is a wall or one-way. */
function isAlike({ zones, walls, marks }: Board, anchor: number, cell: number): boolean {
  const open = walls[cell] === FREE && ((marks[cell] | marks[anchor]) & MARK_ONE_WAY) === 0;
  return open && zones.sides[zones.zoneOf[cell]] === zones.sides[zones.zoneOf[anchor]];
}

/** Lists the zones near a cursor for which all in the rectangle between the two are alike. Returns their number. */
function listInSight(board: Board, anchor: number, list: Int32Array): number {
  const { zones, level, rowStride } = board;
  const own = zones.zoneOf[anchor];
  const side = zones.sides[own];
  const x = columnOf(board, anchor);
  const y = rowOf(board, anchor);
  const sight = sightOf(level, side);
  // From the middle of the cursor's zone to the cursor, in half cells.
  const offsetX = 2 * (x - columnOf(board, zones.corners[own])) + 1 - side;
  const offsetY = 2 * (y - rowOf(board, zones.corners[own])) + 1 - side;
  let count = 0;
  for (let corner = 0; corner < CORNERS; corner++) {
    const stepX = corner & 1 ? side : -side;
    const stepY = corner & 2 ? side : -side;
    const roomX = Math.floor((stepX > 0 ? level.width - 1 - x : x) / side);
    const roomY = Math.floor((stepY > 0 ? level.height - 1 - y : y) / side);
    let across = Math.min(roomX, sight - (offsetX * stepX < 0 ? 1 : 0));
    const down = Math.min(roomY, sight - (offsetY * stepY < 0 ? 1 : 0));
    for (let row = 0; row <= down; row++) {
      for (let column = 0; column <= across; column++) {
        const cell = anchor + row * stepY * rowStride + column * stepX;
        if (isAlike(board, anchor, cell)) list[count++] = zones.zoneOf[cell];
        else across = column - 1;
      }
    }
  }
  return count;
}

/** The footprint of the cursor at a position in the list of cursors. It holds until the next call for that one. */
export function footprintOf(board: Board, index: number, anchor: number): Footprint {
  let known = footprints.get(board);
  if (!known) footprints.set(board, (known = []));
  const footprint = (known[index] ??= {
    anchor: NOWHERE,
    planted: new Int32Array(CORNERS),
    inSight: new Int32Array(CORNERS * (SIGHT_IN_ZONES + 1) * (SIGHT_IN_ZONES + 1)),
    inSightCount: 0,
  });
  if (footprint.anchor === anchor) return footprint;
  footprint.anchor = anchor;
  for (let corner = 0; corner < CORNERS; corner++)
    footprint.planted[corner] = plantedZone(board, anchor, corner);
  footprint.inSightCount = listInSight(board, anchor, footprint.inSight);
  return footprint;
}
