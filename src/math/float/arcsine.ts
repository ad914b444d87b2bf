// Arcsine and arccosine: a polynomial up to 1/2, and the half-angle formula beyond.
import { HALF_PI, HALF_PI_LOW } from "./constants.js";
import { sumError } from "./exact.js";

/** asin(x) / x - 1 at z = x², for z up to 1/4: z times a Chebyshev fit of degree 12. */
function excess(z: number): number {
  const z4 = z * z * (z * z);
  const a =
    0.07499999999998433 + z * (0.04464285714635543 + z * (0.030381944138531247 + z * 0.02237217294214989));
  const b =
    0.017352392720869973 + z * (0.013971212973552933 + z * (0.011479177415184906 + z * 0.01032281435018578));
  const c =
    0.005457506718640358 + z * (0.01740087944269402 + z * (-0.014851887071247204 + z * 0.028757851367421566));
  return z * (0.16666666666666669 + z * (a + z4 * (b + z4 * c)));
}

/** turns × π/2 + high + low, where `high` is at most 1.5 in size. */
function afterTurns(turns: number, high: number, low: number): number {
  const start = turns * HALF_PI;
  return start + high + (sumError(start, high) + (turns * HALF_PI_LOW + low));
}

/** turns × π/2 + sign × acos(x), for x above 1/2, by acos(x) = 2 asin(√((1 - x) / 2)). NaN past 1. */
function nearOne(x: number, turns: number, sign: number): number {
  if (x === 1) return turns * HALF_PI;
  const z = (1 - x) / 2;
  const root = Math.sqrt(z);
  // With 24 bits, its square is exact.
  const high = Math.fround(root);
  const low = (z - high * high) / (root + high) + root * excess(z);
  return afterTurns(turns, 2 * sign * high, 2 * sign * low);
}

/** The arcsine, from -π/2 to π/2, with the same bits on every engine. */
export function asin(x: number): number {
  x = +x;
  const size = Math.abs(x);
  if (size <= 0.5) return x + x * excess(x * x);
  const value = nearOne(size, 1, -1);
  return x < 0 ? -value : value;
}

/** The arccosine, from 0 to π, with the same bits on every engine. */
export function acos(x: number): number {
  const size = Math.abs(x);
  if (size <= 0.5) return afterTurns(1, -x, -x * excess(x * x));
  const negative = +(x < 0);
  return nearOne(size, 2 * negative, 1 - 2 * negative);
}
