import { squareRoot } from "../../base/integers.js";
import type { Random } from "../../base/random.js";
import type { Point } from "../level/coordinates.js";
import type { Level } from "../level/level.js";
import type { Turn } from "./strategy.js";

/** A map that is nearly all wall gets a point on a wall, which acts from the nearest floor anyway. */
const FLOOR_TRIES = 16;

/** The square of the straight distance between two points. */
export function squaredDistance(a: Point, b: Point): number {
  return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

/** The point on the way to `target` that the cursor can reach in this turn. */
export function towards({ cursor, reach }: Turn, target: Point): Point {
  const distance = squareRoot(squaredDistance(cursor, target));
  if (distance <= reach) return { x: target.x, y: target.y };
  const part = (way: number): number =>
    Math.sign(way) * Math.floor((2 * Math.abs(way) * reach + distance) / (2 * distance));
  return { x: cursor.x + part(target.x - cursor.x), y: cursor.y + part(target.y - cursor.y) };
}

/** A random point of the map, on the floor where that is easily found. */
export function randomPoint({ width, height, floor }: Level, random: Random): Point {
  let cell = random.below(floor.length);
  for (let tries = 1; tries < FLOOR_TRIES && floor[cell] === 0; tries++) cell = random.below(floor.length);
  return { x: cell % width, y: Math.floor(cell / width) % height };
}
