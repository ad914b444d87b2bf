// Logarithms: the exponent, and the series of 2 atanh(f / (2 + f)) for the mantissa 1 + f.
import { EXPONENT_SHIFT, upperWord } from "./bits.js";
import { LN2_HIGH, LN2_LOW } from "./constants.js";
import { powerOfTwo } from "./powers-of-two.js";

/** The upper word of √½. Mantissas run from there to √2, so that an x near 1 has the exponent 0. */
const LEAST_MANTISSA = 0x3fe6a09e;
const LEAST_NORMAL = 2.2250738585072014e-308;
/** The doublings that make a subnormal number normal. */
const SHIFT = 64;
/** 1 / ln 2 to 24 bits, and the remainder. */
const LOG2_E_HIGH = 1.4426950216293335;
const LOG2_E_LOW = 1.9259629911266175e-8;

/** f - ln(1 + f). The polynomial in z is a Chebyshev fit of degree 6 to (2 atanh(s) / s - 2) / z. */
function shortfall(f: number): number {
  const s = f / (2 + f);
  const z = s * s;
  const early = 0.666666666666667 + z * (0.3999999999989945 + z * 0.28571428626001427);
  const late =
    0.22222211130560726 + z * (0.18182889433757515 + z * (0.15331711346672997 + z * 0.14616576421644387));
  const half = 0.5 * f * f;
  return half - s * (half + z * (early + z * z * z * late));
}

/** The natural logarithm, with the same bits on every engine. */
export function log(x: number): number {
  if (!(x >= LEAST_NORMAL && x < Infinity)) return unusualLog(+x, log, LN2_HIGH + LN2_LOW);
  const exponent = (upperWord(x) - LEAST_MANTISSA) >> EXPONENT_SHIFT;
  const f = x * powerOfTwo(-exponent) - 1;
  return exponent * LN2_HIGH + (f - (shortfall(f) - exponent * LN2_LOW));
}

/** The logarithm in base 2, with the same bits on every engine. Exact for a power of two. */
export function log2(x: number): number {
  if (!(x >= LEAST_NORMAL && x < Infinity)) return unusualLog(+x, log2, 1);
  const exponent = (upperWord(x) - LEAST_MANTISSA) >> EXPONENT_SHIFT;
  const f = x * powerOfTwo(-exponent) - 1;
  const missing = shortfall(f);
  // With 24 bits, its product is exact.
  const high = Math.fround(f - missing);
  const low = (f - high - missing) * (LOG2_E_HIGH + LOG2_E_LOW) + high * LOG2_E_LOW;
  const sum = exponent + high * LOG2_E_HIGH;
  return sum + (exponent - sum + high * LOG2_E_HIGH + low);
}

/** The logarithm of what is not a normal positive number. `unit` is that of 2. */
function unusualLog(x: number, usual: (x: number) => number, unit: number): number {
  if (x > 0 && x < Infinity) return usual(x * powerOfTwo(SHIFT)) - SHIFT * unit;
  return x === 0 ? -Infinity : x > 0 ? x : NaN;
}
