// Arithmetic on fixed-point numbers. A double holds each result closely enough to round it as the exact one rounds.
import { checked, refuse } from "./checks.js";
import { FIXED_ONE, nearest, saturate } from "./rounding.js";

/**
 * The fixed-point number nearest to an ordinary one. It saturates at -32,768 and just under 32,768.
 * @throws LockstepError `bad-argument` for NaN, or what is not a number.
 */
export function toFixed(value: number): number {
  if (typeof value !== "number" || Number.isNaN(value)) refuse("a number to make fixed point", value);
  return nearest(value * FIXED_ONE);
}

/** The ordinary number that a fixed-point one stands for, exactly. */
export function fromFixed(a: number): number {
  return checked(a) / FIXED_ONE;
}

/** a + b in fixed point, saturated. */
export function fixedAdd(a: number, b: number): number {
  return saturate(checked(a) + checked(b));
}

/** a - b in fixed point, saturated. */
export function fixedSub(a: number, b: number): number {
  return saturate(checked(a) - checked(b));
}

/** a × b in fixed point, rounded and saturated. */
export function fixedMul(a: number, b: number): number {
  return nearest((checked(a) * checked(b)) / FIXED_ONE);
}

/** a / b in fixed point, rounded and saturated. Dividing by 0 saturates with the sign of `a`, and 0 / 0 is 0. */
export function fixedDiv(a: number, b: number): number {
  return nearest((checked(a) * FIXED_ONE) / checked(b));
}

/** The square root in fixed point, rounded. It is 0 for a negative number. */
export function fixedSqrt(a: number): number {
  return nearest(Math.sqrt(Math.max(checked(a), 0) * FIXED_ONE));
}
