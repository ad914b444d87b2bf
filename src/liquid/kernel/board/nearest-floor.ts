import type { Level } from "../../level/level.js";
import { cellAt, NOWHERE, type Grid } from "./grid.js";

const NO_FLOOR = 0xffff;

/** For each `y × width + x`, how far along its row the nearest floor of any layer is. */
export function buildFloorIndex({ width, height, floor }: Level): Uint16Array {
  const area = width * height;
  const index = new Uint16Array(area).fill(NO_FLOOR);
  for (let layer = 0; layer < floor.length; layer += area) {
    for (let flat = 0; flat < area; flat++) if (floor[layer + flat]) index[flat] = 0;
  }
  for (let row = 0; row < area; row += width) {
    for (let at = row + 1; at < row + width; at++)
      if (index[at] > index[at - 1]) index[at] = index[at - 1] + 1;
    for (let at = row + width - 2; at >= row; at--)
      if (index[at] > index[at + 1]) index[at] = index[at + 1] + 1;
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
