// The one rule of fixed point: take the exact result, round it to the nearest with halves away from zero, and saturate.

/** The fixed-point 1. A fixed-point number is a 32-bit integer that counts 65,536ths. */
export const FIXED_ONE = 0x10000;

const MAX = 0x7fffffff;
const MIN = -0x80000000;

/** A whole number, moved into range. Never -0. NaN, which only 0 / 0 makes here, gives 0. */
export function saturate(units: number): number {
  return (units > MAX ? MAX : units < MIN ? MIN : units) | 0;
}

/** The fixed-point number nearest to this many 65,536ths. */
export function nearest(units: number): number {
  // Truncating twice the value tells on which side of a half it is. Adding 0.5 could round up to one.
  return units >= MAX ? MAX : units <= MIN ? MIN : (Math.trunc(2 * units) - Math.trunc(units)) | 0;
}

/** The fixed-point number nearest to a quotient that is too long for doubles. */
export function nearestQuotient(dividend: bigint, divisor: bigint): number {
  if (divisor === 0n) return saturate(Number(dividend) / 0);
  return saturate(Number((2n * dividend) / divisor - dividend / divisor));
}

/**
 * The sum of `count` products of `a[at]`, `a[at + stride]`… with `b[from]`, `b[from + 1]`…, rounded once.
 * Each b is cut into its whole part and its fraction, so that doubles hold both sums exactly.
 */
export function sumOfProducts(
  count: number,
  a: ArrayLike<number>,
  at: number,
  stride: number,
  b: ArrayLike<number>,
  from: number,
): number {
  let wholes = 0;
  let fractions = 0;
  for (let index = 0; index < count; index++) {
    const left = a[at + index * stride];
    const right = b[from + index];
    wholes += left * (right >> 16);
    fractions += left * (right & 0xffff);
  }
  return nearest(wholes + fractions / FIXED_ONE);
}

/** a × b - c × d, rounded once in the same way. */
export function differenceOfProducts(a: number, b: number, c: number, d: number): number {
  return nearest(a * (b >> 16) - c * (d >> 16) + (a * (b & 0xffff) - c * (d & 0xffff)) / FIXED_ONE);
}
