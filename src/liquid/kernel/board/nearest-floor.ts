import type { Level } from "../../level/level.js";
import { cellAt, NOWHERE, type Grid } from "./grid.js";

const NO_FLOOR = 0xffff;

/** Fills in the distances for the walls from `start` up to `end`, in the row from `row` up to `rowEnd`. */
function measureWalls(index: Uint16Array, start: number, end: number, row: number, rowEnd: number): void {
  for (let at = start; at < end; at++)
    index[at] = Math.min(start > row ? at - start + 1 : NO_FLOOR, end < rowEnd ? end - at : NO_FLOOR);
}

/** For each `y × width + x`, how far along its row the nearest floor of any layer is. */
export function buildFloorIndex({ width, height, floor }: Level): Uint16Array {
  const area = width * height;
  const any = floor.slice(0, area);
  for (let layer = area; layer < floor.length; layer += area) {
    for (let flat = 0; flat < area; flat++) any[flat] |= floor[layer + flat];
  }
  const index = new Uint16Array(area);
  for (let start = any.indexOf(0), end; start >= 0; start = any.indexOf(0, end)) {
    const row = start - (start % width);
    for (end = start; end < row + width && any[end] === 0;) end++;
    measureWalls(index, start, end, row, row + width);
  }
  return index;
}

/** The floor cell nearest to a position on the map, in the top layer that has one. Ties go to the middle. */
export function nearestFloor(
  board: Grid & { readonly floorIndex: Uint16Array },
  x: number,
  y: number,
): number {
  const { width, height, depth, floor } = board.level;
  if (floor[y * width + x]) return cellAt(board, x, y, 0);
  const index = board.floorIndex;

  let bestX = x;
  let bestY = y;
  let best = width * width + height * height;
  for (let dy = 0; dy * dy < best && Math.abs(dy) < height; dy = dy > 0 ? -dy : 1 - dy) {
    const row = 2 * y < height ? y + dy : y - dy;
    if (row < 0 || row >= height) continue;
    const dx = index[row * width + x];
    if (dx === NO_FLOOR || dx * dx + dy * dy >= best) continue;
    best = dx * dx + dy * dy;
    bestY = row;
    bestX = 2 * x < width ? x + dx : x - dx;
    if (bestX < 0 || bestX >= width || index[row * width + bestX] !== 0) bestX = 2 * x - bestX;
  }
  for (let z = 0; z < depth; z++) {
    if (floor[(z * height + bestY) * width + bestX]) return cellAt(board, bestX, bestY, z);
  }
  return NOWHERE;
}
