// The cube root: a guess from the bits, a step of Halley's method, and a series that corrects it.
import { EXPONENT_SHIFT, upperWord } from "./bits.js";
import { powerOfTwo } from "./powers-of-two.js";

/** Two thirds of the exponent's bias, in place, lowered so that the guess errs by 3.2% either way. */
const GUESS_BIAS = 0x2a9f7800;
const EXPONENT_BIAS = 1023;
const FRACTION_ONE = 0x100000;
/** 2^36 + 1, which splits off the first 17 bits of a double. Their cube is exact. */
const SPLITTER = 0x1000000001;
/** The doublings of the root that bring a very small or very large number among the ordinary ones. */
const SHIFT = 100;

/** The cube root, with the same bits on every engine. */
export function cbrt(x: number): number {
  const size = Math.abs(x);
  if (!(size > 1e-280 && size < 1e280)) return unusualRoot(+x);
  const word = ((upperWord(size) / 3) | 0) + GUESS_BIAS;
  const mantissa = 1 + (word & (FRACTION_ONE - 1)) / FRACTION_ONE;
  const guess = mantissa * powerOfTwo((word >> EXPONENT_SHIFT) - EXPONENT_BIAS);
  const guessCubed = guess * guess * guess;
  const better = guess * ((guessCubed + 2 * size) / (2 * guessCubed + size));
  const spread = better * SPLITTER;
  const root = spread - (spread - better);
  const cube = root * root * root;
  // The true root is root × (1 + r)^(1/3).
  const r = (size - cube) / cube;
  return (root + root * r * (1 / 3 + r * (-1 / 9 + r * (5 / 81 + r * (-10 / 243))))) * (x / size);
}

function unusualRoot(x: number): number {
  if (x === 0 || !Number.isFinite(x)) return x;
  const shift = Math.abs(x) < 1 ? SHIFT : -SHIFT;
  return cbrt(x * powerOfTwo(3 * shift)) * powerOfTwo(-shift);
}
