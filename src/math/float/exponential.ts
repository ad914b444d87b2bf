// The exponential: a power of two, and the Taylor series for what is left.
import { powerOfTwo } from "./powers-of-two.js";
import { LN2_HIGH, LN2_LOW } from "./constants.js";
import { sumError } from "./exact.js";

/** Past this, either way, the exponential is 0 or infinite. */
export const EXP_LIMIT = 750;
/** Makes a count of doublings positive, so that truncating it rounds down. */
const OFFSET = 2048;
const LOG2_E = 1.4426950408889634;

/** e^(high + low), where `high` is within `EXP_LIMIT` and `low` is below 1/1000. */
export function exponential(high: number, low: number): number {
  const doublings = ((high * LOG2_E + (OFFSET + 0.5)) | 0) - OFFSET;
  const rest = high - doublings * LN2_HIGH;
  const restLow = low - doublings * LN2_LOW;
  const r = rest + restLow;
  const r4 = r * r * (r * r);
  const a = 1 / 6 + r * (1 / 24 + r * (1 / 120 + r * (1 / 720)));
  const b = 1 / 5040 + r * (1 / 40_320 + r * (1 / 362_880 + r * (1 / 3_628_800)));
  const c = 1 / 39_916_800 + r * (1 / 479_001_600 + r * (1 / 6_227_020_800 + r * (1 / 87_178_291_200)));
  const tail = r * r * (1 / 2 + r * (a + r4 * (b + r4 * c)));
  const value = 1 + rest + (sumError(1, rest) + restLow + tail);
  if (Math.abs(doublings) < 1000) return value * powerOfTwo(doublings);
  const half = doublings >> 1;
  return value * powerOfTwo(half) * powerOfTwo(doublings - half);
}

/** e to the power of `x`, with the same bits on every engine. */
export function exp(x: number): number {
  if (Math.abs(x) < EXP_LIMIT) return exponential(+x, 0);
  return x < 0 ? 0 : x * Infinity;
}
