// The zones that a cursor acts on.

import type { Level } from "../../level/level.js";
import { FREE } from "../cell-bits.js";
import { MARK_ONE_WAY } from "../plan-layout.js";
import type { Board } from "./board.js";
import { columnOf, NOWHERE, rowOf } from "./grid.js";
import { nearestFloor } from "./nearest-floor.js";

const CORNERS = 4;

/** Fighters head straight for a cursor from this many zones away, where nothing is in between. */
const SIGHT_IN_ZONES = 2;

/** What follows from where a cursor is. */
export interface Footprint {
  x: number;
  y: number;
  /** The floor cell that the cursor acts from, and its position. */
  anchor: number;
  column: number;
  row: number;
  /** The zones at no distance from the cursor, perhaps with repeats. */
  readonly planted: Int32Array;
  /** The zones whose fighters head straight for the cursor, perhaps with repeats. */
  readonly inSight: Int32Array;
  inSightCount: number;
}

/** The side of a cell's zone, or 0 for a wall or a one-way cell. Cells with the same are alike, but for 0. */
function kindOf({ zones, walls, marks }: Board, cell: number): number {
  return walls[cell] === FREE && (marks[cell] & MARK_ONE_WAY) === 0 ? zones.sides[zones.zoneOf[cell]] : 0;
}

/**
 * Lists the zone at each corner of a small square round a cursor, if it is like the cursor's own; else that one.
 * Planting all four centres an army on its cursor to within a quarter of a zone.
 */
function listPlanted(board: Board, { anchor, column, row, planted }: Footprint, side: number): void {
  const { zones, level, rowStride } = board;
  const reach = side >> 2;
  for (let corner = 0; corner < CORNERS; corner++) {
    const across = corner & 1 ? Math.min(reach, level.width - 1 - column) : 0 - Math.min(reach, column);
    const down =
      (corner & 2 ? Math.min(reach, level.height - 1 - row) : 0 - Math.min(reach, row)) * rowStride;
    const sideways = kindOf(board, anchor + across) === side ? across : 0;
    const upright = kindOf(board, anchor + down) === side ? down : 0;
    const cell = anchor + sideways + upright;
    planted[corner] = zones.zoneOf[kindOf(board, cell) === side ? cell : anchor];
  }
}

/** How many zones away a cursor is in sight. On a small map that wraps, the way across the edge may be shorter. */
function sightOf({ width, height, rules }: Level, side: number): number {
  const lap = Math.min(rules["x-polarity"] ? width : Infinity, rules["y-polarity"] ? height : Infinity);
  return Math.min(SIGHT_IN_ZONES, Math.floor(lap / (3 * side)) - 1);
}

/** Lists the zones near a cursor for which all in the rectangle between the two are alike. Returns their number. */
function listInSight(board: Board, { anchor, column: x, row: y, inSight }: Footprint, side: number): number {
  const { zones, level, rowStride } = board;
  const own = zones.corners[zones.zoneOf[anchor]];
  const sight = sightOf(level, side);
  // From the middle of the cursor's zone to the cursor, in half cells.
  const offsetX = 2 * (x - columnOf(board, own)) + 1 - side;
  const offsetY = 2 * (y - rowOf(board, own)) + 1 - side;
  let count = 0;
  for (let corner = 0; corner < CORNERS; corner++) {
    const stepX = corner & 1 ? side : -side;
    const stepY = corner & 2 ? side : -side;
    const roomX = ((stepX > 0 ? level.width - 1 - x : x) / side) | 0;
    const roomY = ((stepY > 0 ? level.height - 1 - y : y) / side) | 0;
    let across = Math.min(roomX, sight - (Math.imul(offsetX, stepX) < 0 ? 1 : 0));
    const down = Math.min(roomY, sight - (Math.imul(offsetY, stepY) < 0 ? 1 : 0));
    for (let row = 0; row <= down; row++) {
      for (let column = 0; column <= across; column++) {
        const cell = anchor + Math.imul(row, stepY * rowStride) + Math.imul(column, stepX);
        if (kindOf(board, cell) === side) inSight[count++] = zones.zoneOf[cell];
        else across = column - 1;
      }
    }
  }
  return count;
}

/** A footprint that is nowhere yet. */
export function createFootprint(): Footprint {
  return {
    x: -1,
    y: -1,
    anchor: NOWHERE,
    column: 0,
    row: 0,
    planted: new Int32Array(CORNERS),
    inSight: new Int32Array(CORNERS * (SIGHT_IN_ZONES + 1) * (SIGHT_IN_ZONES + 1)),
    inSightCount: 0,
  };
}

/** Makes a footprint that of a cursor at a position on the map. */
export function moveFootprint(board: Board, footprint: Footprint, x: number, y: number): void {
  const anchor = nearestFloor(board, x, y);
  footprint.x = x;
  footprint.y = y;
  footprint.anchor = anchor;
  footprint.column = columnOf(board, anchor);
  footprint.row = rowOf(board, anchor);
  const side = kindOf(board, anchor);
  if (side === 0) footprint.planted.fill(board.zones.zoneOf[anchor]);
  else listPlanted(board, footprint, side);
  footprint.inSightCount = side === 0 ? 0 : listInSight(board, footprint, side);
}
