import { STEP_X, STEP_Y, wrapCell, wrapLayer, type Shape } from "../level/coordinates.js";
import { averagePlane, type Size } from "./planes.js";
import { shrinkFloor } from "./shrink.js";

/** At `wall-grease` ±g, a cell changes if this many less g of its eight neighbours are of the other kind. */
const GREASE_BASE = 6;

function stretchFloor(picture: Shape, floor: Uint8Array, size: Size): Uint8Array {
  const [from, to] = [picture.width * picture.height, size.width * size.height];
  if (from === to) return floor;
  const result = new Uint8Array(to * picture.depth);
  for (let z = 0; z < picture.depth; z++) {
    result.set(
      averagePlane({ ...picture, data: floor.subarray(z * from, (z + 1) * from) }, size).data,
      z * to,
    );
  }
  return result;
}

/** Scales connected floor to another size. It stays connected, and keeps its thin walls and corridors. */
export function resampleFloor(picture: Shape, floor: Uint8Array, size: Size): Uint8Array {
  const grown = {
    ...picture,
    width: Math.max(picture.width, size.width),
    height: Math.max(picture.height, size.height),
  };
  const stretched = stretchFloor(picture, floor, grown);
  const shrinks = size.width < grown.width || size.height < grown.height;
  return shrinks ? shrinkFloor(grown, stretched, { ...picture, ...size }) : stretched;
}

/** A bit for each of the eight neighbours that is floor, clockwise from north. */
function ringOf(shape: Shape, layer: Uint8Array, x: number, y: number): number {
  let ring = 0;
  for (let way = 0; way < STEP_X.length; way++) {
    const next = wrapCell(shape, x + STEP_X[way], y + STEP_Y[way]);
    if (next >= 0) ring |= layer[next] << way;
  }
  return ring;
}

/** Whether a cell with this ring can change without joining or parting anything (Yokoi's number is 1). */
function isSimple(ring: number): boolean {
  const floorAt = (way: number): number => (ring >> (way % 8)) & 1;
  return [0, 2, 4, 6].filter((way) => !floorAt(way) && (floorAt(way + 1) || floorAt(way + 2))).length === 1;
}

/**
 * Thickens walls by up to a cell for `grease` above 0, and thins them below 0. It never closes a corridor,
 * opens a wall, or changes where layers meet.
 */
export function greaseWalls(shape: Shape, floor: Uint8Array, grease: number): Uint8Array {
  if (grease === 0) return floor;
  const { width, height, depth } = shape;
  const area = width * height;
  const changing = grease > 0 ? 1 : 0;
  const isExposed = Array.from({ length: 256 }, (_, ring) => {
    const others = STEP_X.filter((_step, way) => ((ring >> way) & 1) !== changing).length;
    return others >= GREASE_BASE - Math.abs(grease);
  });
  const isEnd = (ring: number): boolean => (ring & (ring - 1)) === 0;
  const mayChange = Array.from(
    { length: 256 },
    (_, ring) => isSimple(ring) && !isEnd(changing ? ring : ring ^ 0xff),
  );
  const result = floor.slice();
  for (let z = 0; z < depth; z++) {
    const [before, after] = [floor, result].map((plane) => plane.subarray(z * area, (z + 1) * area));
    const others = [z - 1, z + 1].map((layer) => wrapLayer(shape, layer)).filter((layer) => layer >= 0);
    for (let y = 0, cell = 0; y < height; y++) {
      for (let x = 0; x < width; x++, cell++) {
        if (before[cell] !== changing || !isExposed[ringOf(shape, before, x, y)]) continue;
        const meetsLayer = others.some((layer) => result[layer * area + cell]);
        if (!meetsLayer && mayChange[ringOf(shape, after, x, y)]) after[cell] = 1 - changing;
      }
    }
  }
  return result;
}
