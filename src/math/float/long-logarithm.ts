// The logarithm that powers need: the exponent, a table's value, and the series of 2 atanh((m - c) / (m + c)) for what is left.
import { EXPONENT_SHIFT, upperWord } from "./bits.js";
import { LN2_HIGH, LN2_LOW } from "./constants.js";
import { sumError } from "./exact.js";
import { powerOfTwo } from "./powers-of-two.js";

const STEPS = 32;
const FIRST_STEP = 23;
/** The upper word of 23/32. Mantissas run from there to twice that, so that an x near 1 has the exponent 0. */
const LEAST_MANTISSA = 0x3fe70000;
/** ln(i / 32) for i from 23 to 46, each as a multiple of 2^-40 and the remainder. */
const LOGS = [
  -0.330241686870977, 4.001352063965439e-13, -0.2876820724513891, -3.918237769963822e-13,
  -0.24686007793116005, -3.657488373208597e-13, -0.2076393647785153, 2.707990980384746e-13,
  -0.1698990367949591, -4.383710744723666e-13, -0.13353139262471814, 1.9551393909415374e-13,
  -0.09844007281299127, -2.6124491647247346e-13, -0.06453852113736502, -2.0614806739842207e-13,
  -0.03174869831491378, 3.334802027954729e-13, 0, 0, 0.03077165866670839, 4.529814257790929e-14,
  0.06062462181671435, -2.795098818345971e-13, 0.08961215868930594, 3.811896486921138e-13, 0.11778303565643,
  -4.654729747598445e-14, 0.14518200984457508, -7.718001336828099e-14, 0.17185025692651834,
  1.4088127937111135e-13, 0.1978257433302133, -2.934191242140559e-13, 0.22314355131402408,
  1.856757095979601e-13, 0.24783616390413954, 4.4171755371315547e-13, 0.27193371548401046,
  -3.687042831583768e-13, 0.29546421289342106, 4.148131870425857e-13, 0.3184537311180975,
  4.3712191957429144e-13, 0.3409265869704541, 1.3912841212197566e-13, 0.3629054936891407,
  2.2774076114039556e-13,
];
const LEAST_NORMAL = 2.2250738585072014e-308;

/** The last logarithm taken, as its first 24 bits and the remainder. */
export const logParts = new Float64Array(2);

/** Sets `logParts` to ln(x), good to the 66 bits that a large power needs. `x` must be positive and finite. */
export function takeLog(x: number): void {
  const shift = x < LEAST_NORMAL ? 64 : 0;
  if (shift > 0) x *= powerOfTwo(shift);
  const exponent = (upperWord(x) - LEAST_MANTISSA) >> EXPONENT_SHIFT;
  const mantissa = x * powerOfTwo(-exponent);
  const step = (mantissa * STEPS + 0.5) | 0;
  const known = step / STEPS;
  const gap = mantissa - known;
  // s = gap / (2 known + gap), in two parts. Cut to 24 bits, the factors give exact products.
  const inverse = 1 / (mantissa + known);
  const sHigh = Math.fround(gap * inverse);
  const gapHigh = Math.fround(gap);
  const sLow = (gap - 2 * known * sHigh - sHigh * gapHigh - sHigh * (gap - gapHigh)) * inverse;
  const s = sHigh + sLow;
  const z = s * s;
  const series = s * z * (2 / 3 + z * (2 / 5 + z * (2 / 7 + z * (2 / 9))));
  const at = 2 * (step - FIRST_STEP);
  const start = (exponent - shift) * LN2_HIGH + LOGS[at];
  const high = start + 2 * sHigh;
  const low = sumError(start, 2 * sHigh) + ((exponent - shift) * LN2_LOW + LOGS[at + 1]) + 2 * sLow + series;
  const first = Math.fround(high + low);
  logParts[0] = first;
  logParts[1] = high - first + low;
}
