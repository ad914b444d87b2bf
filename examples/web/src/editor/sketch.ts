// A drawing in the editor: one material for each cell.
import { createLevel, generateLevel, ONE_WAY, type Level, type Point } from "liquid-lockstep";

export const WIDTH = 330;
export const HEIGHT = 220;
const FULL_STRENGTH = 255;
/** The library's default glue all but stops an army. */
const GLUE_POWER = 5;

/** A cell holds the index of its material, and drafts are stored so: add only at the end. */
export const MATERIALS = [
  "floor",
  "wall",
  "glue",
  "boost",
  "danger",
  "medicine",
  "north",
  "east",
  "south",
  "west",
] as const;
export type Material = (typeof MATERIALS)[number];

const MIRRORED_X: Partial<Record<Material, Material>> = { east: "west", west: "east" };
const MIRRORED_Y: Partial<Record<Material, Material>> = { north: "south", south: "north" };

export interface Brush {
  readonly material: Material;
  readonly radius: number;
  /** Paints in all four quarters at once, which keeps a map fair. */
  readonly mirrors: boolean;
}

export function emptySketch(): Uint8Array {
  return new Uint8Array(WIDTH * HEIGHT);
}

export function randomSketch(kind: "arena" | "caves" | "maze", seed: string): Uint8Array {
  const { floor } = generateLevel(kind, { seed, width: WIDTH, height: HEIGHT });
  return floor.map((isFloor) => MATERIALS.indexOf(isFloor ? "floor" : "wall"));
}

function dab(cells: Uint8Array, centre: Point, { material, radius, mirrors }: Brush): void {
  const put = (x: number, y: number, what: Material): unknown =>
    (cells[y * WIDTH + x] = MATERIALS.indexOf(what));
  const [acrossX, acrossY] = [MIRRORED_X[material], MIRRORED_Y[material]];
  for (let y = Math.max(0, centre.y - radius); y <= Math.min(HEIGHT - 1, centre.y + radius); y++) {
    for (let x = Math.max(0, centre.x - radius); x <= Math.min(WIDTH - 1, centre.x + radius); x++) {
      if (Math.hypot(x - centre.x, y - centre.y) > radius + 0.3) continue;
      if (mirrors) {
        put(WIDTH - 1 - x, y, acrossX ?? material);
        put(x, HEIGHT - 1 - y, acrossY ?? material);
        put(WIDTH - 1 - x, HEIGHT - 1 - y, acrossX ?? acrossY ?? material);
      }
      put(x, y, material);
    }
  }
}

/** Paints a line without gaps, however far the pointer has jumped. */
export function stroke(cells: Uint8Array, from: Point, to: Point, brush: Brush): void {
  const steps = Math.max(1, Math.ceil(Math.hypot(to.x - from.x, to.y - from.y)));
  for (let step = 0; step <= steps; step++) {
    const along = (start: number, end: number): number => Math.round(start + ((end - start) * step) / steps);
    dab(cells, { x: along(from.x, to.x), y: along(from.y, to.y) }, brush);
  }
}

/** A plane with `value` wherever the material is, and 0 elsewhere. */
export function planeOf(cells: Uint8Array, material: Material, value = FULL_STRENGTH): Uint8Array {
  const index = MATERIALS.indexOf(material);
  return cells.map((cell) => (cell === index ? value : 0));
}

export function rulesOf(wraps: boolean): Record<string, number> {
  return {
    "x-polarity": Number(wraps),
    "y-polarity": Number(wraps),
    "glue-power": GLUE_POWER,
    "moves-per-round": 3,
  };
}

/** The level as it will play: floor that is cut off from the largest area is wall. Undefined if it is all wall. */
export function levelOf(cells: Uint8Array, wraps: boolean): Level | undefined {
  const floor = cells.map((cell) => Number(MATERIALS[cell] !== "wall"));
  if (!floor.includes(1)) return undefined;
  const ways: Partial<Record<Material, number>> = ONE_WAY;
  const terrain = {
    glue: planeOf(cells, "glue"),
    boost: planeOf(cells, "boost"),
    danger: planeOf(cells, "danger"),
    medicine: planeOf(cells, "medicine"),
    oneWay: cells.map((cell) => ways[MATERIALS[cell]] ?? 0),
  };
  return createLevel({ width: WIDTH, height: HEIGHT, floor, terrain, rules: rulesOf(wraps) });
}
