import { wrapCell, wrapLayer, type Shape } from "./coordinates.js";

const UNSEEN = 1;
const SEEN = 2;
const KEPT = 3;

/** Relabels the area of cells marked `from` around `start`, a run of a row at a time, and counts it. */
function flood(shape: Shape, marks: Uint8Array, start: number, from: number, to: number): number {
  const { width, height } = shape;
  const area = width * height;
  const pending = [start];
  let size = 0;
  const visitRun = (first: number, last: number): void => {
    for (let cell = first; cell <= last; cell++) {
      if (marks[cell] === from && (cell === first || marks[cell - 1] !== from)) pending.push(cell);
    }
  };
  for (let cell = pending.pop(); cell !== undefined; cell = pending.pop()) {
    if (marks[cell] !== from) continue;
    const row = cell - (cell % width);
    const z = Math.floor(cell / area);
    const y = (row - z * area) / width;
    let left = cell - row;
    let right = left;
    while (left > 0 && marks[row + left - 1] === from) left--;
    while (right < width - 1 && marks[row + right + 1] === from) right++;
    marks.fill(to, row + left, row + right + 1);
    size += right - left + 1;

    const visitWrapped = (x: number, nextY: number): void => {
      const next = wrapCell(shape, x, nextY);
      if (next >= 0 && marks[z * area + next] === from) pending.push(z * area + next);
    };
    for (let nextY = y - 1; nextY <= y + 1; nextY++) {
      visitWrapped(left - 1, nextY);
      visitWrapped(right + 1, nextY);
      if (nextY < 0 || nextY >= height) for (let x = left; x <= right; x++) visitWrapped(x, nextY);
      else if (nextY !== y) visitRun(row + (nextY - y) * width + left, row + (nextY - y) * width + right);
    }
    for (const nextZ of [wrapLayer(shape, z - 1), wrapLayer(shape, z + 1)]) {
      if (nextZ >= 0) visitRun(row + (nextZ - z) * area + left, row + (nextZ - z) * area + right);
    }
  }
  return size;
}

/** The floor that is left when all but the largest connected area is walled up. */
export interface LargestArea {
  readonly floor: Uint8Array;
  readonly kept: number;
  readonly dropped: number;
}

/** Finds the largest area of non-zero cells; among equals, the first. Diagonal and stacked cells connect. */
export function keepLargestArea(shape: Shape, mask: ArrayLike<number>): LargestArea {
  const floor = new Uint8Array(mask.length);
  for (let cell = 0; cell < floor.length; cell++) floor[cell] = mask[cell] ? UNSEEN : 0;
  let [best, kept, total] = [-1, 0, 0];
  for (let cell = floor.indexOf(UNSEEN); cell >= 0; cell = floor.indexOf(UNSEEN, cell)) {
    const size = flood(shape, floor, cell, UNSEEN, SEEN);
    total += size;
    if (size > kept) [best, kept] = [cell, size];
  }
  const label = kept < total ? KEPT : SEEN;
  if (kept < total) flood(shape, floor, best, SEEN, KEPT);
  for (let cell = 0; cell < floor.length; cell++) floor[cell] = floor[cell] === label ? 1 : 0;
  return { floor, kept, dropped: total - kept };
}
