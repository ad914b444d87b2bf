// Sine, cosine and tangent.
import { productError, sumError } from "./exact.js";
import { reduce, rest } from "./reduce.js";
import { cosineHead, cosineTail, sineTail, tangentTail } from "./series.js";

/** Below this an angle is its own sine and tangent, to the last bit. */
const TINY = 1e-9;
/** Up to here an angle needs no reducing. */
const EIGHTH_TURN = 0.7853981633974483;

/** The sine of an angle in radians, with the same bits on every engine. */
export function sin(x: number): number {
  x = +x;
  const size = Math.abs(x);
  if (size < EIGHTH_TURN) return size < TINY ? x : x + sineTail(x);
  return size < Infinity ? turnedSine(size, 2 * +(x < 0)) : NaN;
}

/** The cosine of an angle in radians, with the same bits on every engine. */
export function cos(x: number): number {
  const size = Math.abs(x);
  if (size < EIGHTH_TURN) return cosineHead(size) + cosineTail(size, 0);
  return size < Infinity ? turnedSine(size, 1) : NaN;
}

/** The sine of an angle plus some quarter turns. */
function turnedSine(angle: number, turns: number): number {
  turns += reduce(angle);
  const high = rest[0];
  const head = cosineHead(high);
  const value = turns & 1 ? head + cosineTail(high, rest[1]) : high + (sineTail(high) + rest[1] * head);
  return value * (1 - (turns & 2));
}

/** The tangent of an angle in radians, with the same bits on every engine. */
export function tan(x: number): number {
  const size = Math.abs(x);
  if (size < EIGHTH_TURN) return size < TINY ? +x : +x + tangentTail(x);
  return size < Infinity ? reducedTangent(size) * (1 - 2 * +(x < 0)) : NaN;
}

function reducedTangent(angle: number): number {
  const turns = reduce(angle);
  const high = rest[0];
  const z = high * high;
  const tail = tangentTail(high) + rest[1] * (1 + z * (1 + z));
  const value = high + tail;
  if ((turns & 1) === 0) return value;
  // -1 / (high + tail), rounded about once.
  const guess = -1 / value;
  return guess + guess * (1 + guess * value + productError(guess, value) + guess * sumError(high, tail));
}
