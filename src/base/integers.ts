import { LockstepError, type ErrorCode } from "./errors.js";
import { quote } from "./text.js";

/** `value`, moved into the range from `min` to `max`. */
export function clamp(value: number, min: number, max: number): number {
  return value < min ? min : value > max ? max : value;
}

/** ⌊value × times / over⌋, exact even where the product passes 2^53. No argument may be negative. */
export function scale(value: number, times: number, over: number): number {
  const product = value * times;
  if (product <= Number.MAX_SAFE_INTEGER) return (product - (product % over)) / over;
  return Number((BigInt(value) * BigInt(times)) / BigInt(over));
}

/** ⌊√value⌋, by Newton's method in integers. */
export function squareRoot(value: number): number {
  let root = value;
  for (
    let next = Math.ceil(value / 2);
    next < root;
    next = Math.floor((next + Math.floor(value / next)) / 2)
  ) {
    root = next;
  }
  return root;
}

/** Returns `value` if it is a whole number in range, and throws an error with `code` otherwise. */
export function checkInteger(
  name: string,
  value: unknown,
  min: number,
  max: number,
  code: ErrorCode = "bad-argument",
): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) return value + 0;
  throw new LockstepError(code, `${name} must be a whole number from ${min} to ${max}, not ${quote(value)}`);
}
