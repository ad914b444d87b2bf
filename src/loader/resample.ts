import type { Shape } from "../level/coordinates.js";
import { averagePlane, type Size } from "./planes.js";

/** Scales connected floor to another size. */
export function resampleFloor(shape: Shape, floor: Uint8Array, size: Size): Uint8Array {
  const [from, to] = [shape.width * shape.height, size.width * size.height];
  const result = new Uint8Array(to * shape.depth);
  for (let z = 0; z < shape.depth; z++) {
    result.set(averagePlane({ ...shape, data: floor.subarray(z * from, (z + 1) * from) }, size).data, z * to);
  }
  return result;
}
