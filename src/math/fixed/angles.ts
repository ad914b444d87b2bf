// Trigonometry in fixed point, by rounding the deterministic functions of doubles. Angles are radians.
import { acos, asin } from "../float/arcsine.js";
import { atan2 } from "../float/arctangent.js";
import { cos, sin, tan } from "../float/trigonometry.js";
import { checked } from "./checks.js";
import { FIXED_ONE, nearest } from "./rounding.js";
import { fromFixed } from "./scalar.js";

/** The fixed-point number nearest to π. */
export const FIXED_PI = 205_887;

/** The sine of an angle in radians, in fixed point. */
export function fixedSin(angle: number): number {
  return nearest(sin(fromFixed(angle)) * FIXED_ONE);
}

/** The cosine of an angle in radians, in fixed point. */
export function fixedCos(angle: number): number {
  return nearest(cos(fromFixed(angle)) * FIXED_ONE);
}

/** The tangent of an angle in radians, in fixed point. It saturates near a right angle. */
export function fixedTan(angle: number): number {
  return nearest(tan(fromFixed(angle)) * FIXED_ONE);
}

/** The arcsine in fixed point. An argument past ±1 counts as ±1. */
export function fixedAsin(a: number): number {
  return nearest(asin(Math.max(-1, Math.min(fromFixed(a), 1))) * FIXED_ONE);
}

/** The arccosine in fixed point. An argument past ±1 counts as ±1. */
export function fixedAcos(a: number): number {
  return nearest(acos(Math.max(-1, Math.min(fromFixed(a), 1))) * FIXED_ONE);
}

/** The angle of the point (x, y) in fixed point, from -π to π. It is 0 for the origin. */
export function fixedAtan2(y: number, x: number): number {
  return nearest(atan2(checked(y), checked(x)) * FIXED_ONE);
}
