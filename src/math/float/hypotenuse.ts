// The length of a vector, from a sum of squares that is carried in two doubles.
import { productError, sumError } from "./exact.js";

/** 2^600. Scaling by it is exact, and keeps the squares of very small or very large numbers in range. */
const SCALE = 4.149515568880993e180;

/** The square root of the sum of the squares, with the same bits on every engine. No square overflows. */
export function hypot(...values: number[]): number {
  let largest = 0;
  for (let index = 0; index < values.length; index++) {
    const size = Math.abs(values[index]);
    if (size === Infinity) return size;
    largest = Math.max(largest, size);
  }
  if (!(largest > 0)) return largest;
  const scale = largest > 1e120 ? 1 / SCALE : largest < 1e-120 ? SCALE : 1;
  let high = 0;
  let low = 0;
  for (let index = 0; index < values.length; index++) {
    const value = values[index] * scale;
    const square = value * value;
    low += productError(value, value) + (high > square ? sumError(high, square) : sumError(square, high));
    high += square;
  }
  // One step of Newton's method brings in the low part.
  const root = Math.sqrt(high);
  return (root + (high - root * root - productError(root, root) + low) / (2 * root)) / scale;
}
