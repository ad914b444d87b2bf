import { STEP_X, STEP_Y } from "../../level/coordinates.js";
import type { Level } from "../../level/level.js";
import { FOUR_ONES, WALL } from "../cell-bits.js";
import { cellAt, createGrid, type Grid } from "./grid.js";
import { buildLinks, type Links } from "./links.js";
import { buildFloorIndex } from "./nearest-floor.js";
import { buildTerrain, type TerrainPlanes } from "./terrain.js";
import { buildZones, type Zones } from "./zones.js";

/** All that the kernel derives from a level. It never changes, and games on the same level share it. */
export interface Board extends Grid, TerrainPlanes {
  /** The cells of an empty field. */
  readonly walls: Uint8Array;
  /** What to add to a cell's index for each of the eight directions. */
  readonly offsets: Int32Array;
  readonly zones: Zones;
  readonly links: Links;
  /** For each `y × width + x`, how far along its row the nearest floor of any layer is. */
  readonly floorIndex: Uint16Array;
}

const boards = new WeakMap<Level, Board>();

/** Turns a level's 1 for floor into `FREE` and its 0 into `WALL`, four cells at a time. */
function buildWalls(grid: Grid): Uint8Array {
  const { width, height, depth, floor } = grid.level;
  const walls = new Uint8Array(grid.size);
  for (let z = 0, from = 0; z < depth; z++) {
    for (let y = 0; y < height; y++) walls.set(floor.subarray(from, (from += width)), cellAt(grid, 0, y, z));
  }
  const fours = new Int32Array(walls.buffer);
  for (let at = 0; at < fours.length; at++) fours[at] = Math.imul(fours[at] ^ FOUR_ONES, WALL);
  return walls;
}

/** The board of a level, built on first use. */
export function boardOf(level: Level): Board {
  let board = boards.get(level);
  if (!board) {
    const grid = createGrid(level);
    const walls = buildWalls(grid);
    const terrain = buildTerrain(grid);
    const zones = buildZones(grid, walls, terrain.marks);
    board = {
      level,
      origin: grid.origin,
      rowStride: grid.rowStride,
      layerStride: grid.layerStride,
      size: grid.size,
      marks: terrain.marks,
      speeds: terrain.speeds,
      topSpeed: terrain.topSpeed,
      harm: terrain.harm,
      walls,
      offsets: Int32Array.from(STEP_X, (dx, direction) => dx + STEP_Y[direction] * grid.rowStride),
      zones,
      links: buildLinks({ grid, walls, marks: terrain.marks, zones }),
      floorIndex: buildFloorIndex(level),
    };
    boards.set(level, board);
  }
  return board;
}
