// Powers, as e^(y ln x) with the exponent carried in two doubles.
import { EXP_LIMIT, exponential } from "./exponential.js";
import { logParts, takeLog } from "./long-logarithm.js";

/** An exponent this large is even, and takes any base but ±1 to 0 or infinity. */
const HUGE = 1e20;

/** `x` to the power of `y`, with the same bits on every engine. Use it for the `**` operator too. */
export function pow(x: number, y: number): number {
  x = +x;
  y = +y;
  if (y === 2) return x * x;
  const size = Math.abs(x);
  if (!(size > 0 && size < Infinity && Math.abs(y) < HUGE)) return extremePower(x, y);
  if (y === 0.5) return Math.sqrt(x);
  takeLog(size);
  // Both factors have 24 bits, so their product is exact.
  const yHigh = Math.fround(y);
  const high = yHigh * logParts[0];
  if (Math.abs(high) > EXP_LIMIT) return (high > 0 ? Infinity : 0) * signOfPower(x, y);
  return exponential(high, (y - yHigh) * logParts[0] + y * logParts[1]) * signOfPower(x, y);
}

/** The sign of a power of a finite `x`, or NaN if it is not real. */
function signOfPower(x: number, y: number): number {
  if (x > 0) return 1;
  return Math.floor(y) === y ? 1 - 2 * (y - 2 * Math.floor(y / 2)) : NaN;
}

/** Where `x` is 0, infinite or NaN, or `y` is huge or NaN. */
function extremePower(x: number, y: number): number {
  if (y === 0) return 1;
  if (Number.isNaN(x) || Number.isNaN(y)) return NaN;
  const size = Math.abs(x);
  if (size === 1) return Number.isFinite(y) ? 1 : NaN;
  const value = size > 1 === y > 0 ? Infinity : 0;
  return Math.abs(y % 2) === 1 && (x < 0 || Object.is(x, -0)) ? -value : value;
}
