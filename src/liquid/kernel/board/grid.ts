import { STEP_X, STEP_Y, wrapCell, wrapLayer } from "../../level/coordinates.js";
import type { Level } from "../../level/level.js";

/** Rows are padded to whole SIMD vectors. */
const ROW_ALIGNMENT = 16;
/** Planes are padded to whole words of a plane of bits. */
const PLANE_ALIGNMENT = 64;

/** Where each cell of a level lies in a plane. Walls pad every row and surround every layer. */
export interface Grid {
  readonly level: Level;
  readonly origin: number;
  readonly rowStride: number;
  readonly layerStride: number;
  /** The length of a plane, padding included. */
  readonly size: number;
}

/** Lays out a level's planes. */
export function createGrid(level: Level): Grid {
  const rowStride = Math.ceil((level.width + 1) / ROW_ALIGNMENT) * ROW_ALIGNMENT;
  const layerStride = rowStride * (level.height + 1);
  const origin = rowStride + ROW_ALIGNMENT;
  const size =
    Math.ceil((origin + layerStride * level.depth + ROW_ALIGNMENT) / PLANE_ALIGNMENT) * PLANE_ALIGNMENT;
  return { level, origin, rowStride, layerStride, size };
}

/** The index of a cell that is on the map. */
export function cellAt(grid: Grid, x: number, y: number, z: number): number {
  return grid.origin + z * grid.layerStride + y * grid.rowStride + x;
}

/** The x of a cell. */
export function columnOf(grid: Grid, cell: number): number {
  return (cell - grid.origin) % grid.rowStride;
}

/** The y of a cell. */
export function rowOf(grid: Grid, cell: number): number {
  return (((cell - grid.origin) % grid.layerStride) / grid.rowStride) | 0;
}

/** The z of a cell. */
export function layerOf(grid: Grid, cell: number): number {
  return ((cell - grid.origin) / grid.layerStride) | 0;
}

/** A cell of the padding, which is always a wall. */
export const NOWHERE = 0;

/** The cell at a position at most one step off the map, across any edge that wraps. */
export function wrappedCellAt(grid: Grid, x: number, y: number, z: number): number {
  const { width, height } = grid.level;
  if (x >= 0 && y >= 0 && x < width && y < height) return cellAt(grid, x, y, z);
  const flat = wrapCell(grid.level, x, y);
  return flat < 0 ? NOWHERE : cellAt(grid, flat % width, (flat / width) | 0, z);
}

/** The neighbour of a cell in one of the eight directions, across any edge that wraps. */
export function wrappedNeighbour(grid: Grid, cell: number, direction: number): number {
  const x = columnOf(grid, cell) + STEP_X[direction];
  return wrappedCellAt(grid, x, rowOf(grid, cell) + STEP_Y[direction], layerOf(grid, cell));
}

/** The cell above (`dz` -1) or below (`dz` 1). */
export function stackedNeighbour(grid: Grid, cell: number, dz: number): number {
  const z = layerOf(grid, cell);
  const next = wrapLayer(grid.level, z + dz);
  return next < 0 ? NOWHERE : cell + (next - z) * grid.layerStride;
}
