import { LockstepError } from "../../../base/errors.js";

import { FREE } from "../cell-bits.js";
import { MARK_ONE_WAY } from "../plan-layout.js";
import { cellAt, wrappedCellAt, type Grid } from "./grid.js";

/** The most zones in a level. At this limit a game takes about a gigabyte. */
export const MAX_ZONES = 5_000_000;

const WALLED = -1;

/** The floor, merged into squares. Gradients are kept for each square, not for each cell. */
export interface Zones {
  readonly count: number;
  /** The top left cell of each zone. Zones are numbered by the row of their centres, then by column. */
  readonly corners: Int32Array;
  readonly sides: Uint8Array;
  /** The side of the largest square that the rules allow. */
  readonly maxSide: number;
  /** The zone of each floor cell, and 0 elsewhere. */
  readonly zoneOf: Int32Array;
}

/** Returns a plane that holds the side of each square at its top left cell. All layers are cut alike. */
function cutSquares(grid: Grid, walls: Uint8Array, marks: Uint8Array, maxSide: number): Uint8Array {
  const { width, height, depth } = grid.level;
  const squares = new Uint8Array(width * height);
  const kindOf = (cell: number): number => (walls[cell] === FREE ? marks[cell] & MARK_ONE_WAY : WALLED);
  const kindAt = (x: number, y: number, z: number): number => kindOf(wrappedCellAt(grid, x, y, z));

  const isEven = (x: number, y: number, z: number, length: number, dx: number, dy: number): boolean => {
    const kind = kindAt(x, y, z);
    for (let along = 1; along < length; along++)
      if (kindAt(x + along * dx, y + along * dy, z) !== kind) return false;
    return true;
  };

  const isUniform = (x: number, y: number, z: number, side: number): boolean => {
    const corner = cellAt(grid, x, y, z);
    const kind = kindOf(corner);
    for (let row = corner; row < corner + side * grid.rowStride; row += grid.rowStride) {
      for (let cell = row; cell < row + side; cell++) if (kindOf(cell) !== kind) return false;
    }
    // All fighters in a square share a heading, so each of its sides must be all open or all shut: else
    // some would face the wall beside a door. In a square of two, the door is only a 45° try away.
    return (
      side <= 2 ||
      kind === WALLED ||
      (isEven(x, y - 1, z, side, 1, 0) &&
        isEven(x, y + side, z, side, 1, 0) &&
        isEven(x - 1, y, z, side, 0, 1) &&
        isEven(x + side, y, z, side, 0, 1))
    );
  };

  const cut = (x: number, y: number, side: number): void => {
    if (x >= width || y >= height || x + side <= 0 || y + side <= 0) return;
    let whole = x >= 0 && y >= 0 && x + side <= width && y + side <= height;
    for (let z = 0; z < depth && whole && side > 1; z++) whole = isUniform(x, y, z, side);
    if (whole) {
      squares[y * width + x] = side;
      return;
    }
    const half = side / 2;
    for (let part = 0; part < 4; part++) cut(x + (part & 1) * half, y + (part >> 1) * half, half);
  };

  // The lattice is centred, so that a symmetric map is cut symmetrically.
  const start = (length: number): number => ((length % maxSide) >> 1) - maxSide;
  for (let y = start(height); y < height; y += maxSide) {
    for (let x = start(width); x < width; x += maxSide) cut(x, y, maxSide);
  }
  return squares;
}

/** Merges a level's floor into zones. Throws `too-large` past {@link MAX_ZONES}. */
export function buildZones(grid: Grid, walls: Uint8Array, marks: Uint8Array): Zones {
  const { width, height, depth, rules } = grid.level;
  const maxSide = 1 << (31 - Math.clz32(rules["max-zone-size"]));
  const squares = cutSquares(grid, walls, marks, maxSide);
  const eachZone = (visit: (corner: number, side: number, doubleCentreY: number) => void): void => {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const side = squares[y * width + x];
        for (let z = 0; z < depth && side > 0; z++) {
          const corner = cellAt(grid, x, y, z);
          if (walls[corner] === FREE) visit(corner, side, 2 * y + side);
        }
      }
    }
  };

  // A counting sort by the row of the centre.
  const next = new Int32Array(2 * height + 2);
  eachZone((_corner, _side, row) => next[row + 1]++);
  for (let row = 1; row < next.length; row++) next[row] += next[row - 1];
  const count = next[next.length - 1];
  if (count > MAX_ZONES) {
    const remedy = "use a smaller size or a larger max-zone-size";
    throw new LockstepError(
      "too-large",
      `the floor needs ${count} squares, past the limit of ${MAX_ZONES}; ${remedy}`,
    );
  }

  const corners = new Int32Array(count);
  const sides = new Uint8Array(count);
  const zoneOf = new Int32Array(grid.size);
  eachZone((corner, side, row) => {
    const zone = next[row]++;
    corners[zone] = corner;
    sides[zone] = side;
    for (let first = corner; first < corner + side * grid.rowStride; first += grid.rowStride) {
      for (let cell = first; cell < first + side; cell++) zoneOf[cell] = zone;
    }
  });
  return { count, corners, sides, maxSide, zoneOf };
}
