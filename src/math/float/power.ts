// Powers, as e^(y ln x) with the exponent carried in two doubles.
import { productError } from "./exact.js";
import { EXP_LIMIT, exponential } from "./exponential.js";
import { logParts, takeLog } from "./long-logarithm.js";

/** `x` to the power of `y`, with the same bits on every engine. Use it for the `**` operator too. */
export function pow(x: number, y: number): number {
  x = +x;
  y = +y;
  if (y === 2) return x * x;
  if (y === 0) return 1;
  if (Number.isNaN(x) || Number.isNaN(y)) return NaN;
  const value = unsignedPower(Math.abs(x), y);
  if (x > 0 || Object.is(x, 0)) return value;
  if (Math.floor(y) !== y) return x === 0 || x === -Infinity ? value : NaN;
  return Math.floor(y / 2) === y / 2 ? value : -value;
}

function unsignedPower(x: number, y: number): number {
  if (x === 1) return Number.isFinite(y) ? 1 : NaN;
  if (y === 0.5) return Math.sqrt(x);
  if (x > 0 && x < Infinity) {
    takeLog(x);
    const high = y * logParts[0];
    if (Math.abs(high) < EXP_LIMIT) return exponential(high, productError(y, logParts[0]) + y * logParts[1]);
  }
  return x > 1 === y > 0 ? Infinity : 0;
}
