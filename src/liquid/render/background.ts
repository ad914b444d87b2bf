import type { Level } from "../level/level.js";
import type { Looks } from "../level/looks.js";
import { brightness, FULL_WEIGHT, light, mix, toPixel, weightOf } from "./pixel.js";
import { stretch } from "./stretch.js";
import { tintFloor } from "./terrain.js";

const DARK_FLOOR = 0x121726;
const DARK_WALL = 0x4a5677;
const LIGHT_FLOOR = 0xe9ecf3;
/** The light comes from the top left. These say how much it marks the edges of walls and the floor. */
const LIT_EDGE = 44;
const DARK_EDGE = -56;
const SHADOW = -34;
const SHADOW_CELLS = 3;
/** How much of the wall's colour a roof over a tunnel takes, and a floor raised to the top layer. */
export const ROOF_WEIGHT = 150;
export const RAISED_WEIGHT = 80;

/** For each cell, the first layer from the top that is a wall, or `depth` if there is none. */
export function findFirstWalls({ width, height, depth, floor }: Level): Uint8Array {
  const area = width * height;
  const first = new Uint8Array(area);
  for (let cell = 0; cell < area; cell++) {
    let z = 0;
    while (z < depth && floor[z * area + cell] !== 0) z++;
    first[cell] = z;
  }
  return first;
}

/** The floor and wall colours. If only one is given, the other is picked to stand out from it. */
export function baseColors({ floorColor, wallColor }: Looks): { floor: number; wall: number } {
  const floor =
    floorColor ?? (wallColor !== undefined && brightness(wallColor) < 48 ? LIGHT_FLOOR : DARK_FLOOR);
  const wallStandsOut = Math.abs(brightness(floor) - brightness(DARK_WALL)) > 32;
  return { floor, wall: wallColor ?? (wallStandsOut ? DARK_WALL : DARK_FLOOR) };
}

/** The light on a cell from the heights round it: positive on a lit edge, negative in shadow. */
function relief(firstWalls: Uint8Array, { width, height }: Level, x: number, y: number): number {
  const cell = y * width + x;
  const own = firstWalls[cell];
  let weight = 0;
  if ((x > 0 && firstWalls[cell - 1] > own) || (y > 0 && firstWalls[cell - width] > own)) weight += LIT_EDGE;
  if ((x + 1 < width && firstWalls[cell + 1] > own) || (y + 1 < height && firstWalls[cell + width] > own)) {
    weight += DARK_EDGE;
  }
  for (let step = 1; step <= Math.min(SHADOW_CELLS, x, y); step++) {
    if (firstWalls[cell - step * (width + 1)] < own) weight += SHADOW;
  }
  return weight;
}

/** The pixels of a level without fighters. */
export function paintBackground(level: Level, looks: Looks, firstWalls: Uint8Array): Int32Array {
  const { width, height, depth, floor, terrain } = level;
  const area = width * height;
  const base = baseColors(looks);
  const texture = looks.texture && stretch(looks.texture, width, height);
  const hasTerrain = Object.keys(terrain).length > 0;
  const pixels = new Int32Array(area);
  for (let y = 0, cell = 0; y < height; y++) {
    for (let x = 0; x < width; x++, cell++) {
      const firstWall = firstWalls[cell];
      let walkable = firstWall > 0;
      for (let z = 1; z < depth && !walkable; z++) walkable = floor[z * area + cell] !== 0;
      const roof = walkable ? ROOF_WEIGHT : FULL_WEIGHT;
      const raised = Math.floor((RAISED_WEIGHT * (depth - firstWall)) / Math.max(1, depth - 1));
      let color = mix(base.floor, base.wall, firstWall === 0 ? roof : raised);
      if (texture) color = mix(color, texture[cell], weightOf(texture[cell] >>> 24));
      if (hasTerrain && walkable) color = tintFloor(color, terrain, cell, x, y);
      pixels[cell] = toPixel(light(color, relief(firstWalls, level, x, y)));
    }
  }
  return pixels;
}
