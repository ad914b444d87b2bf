// Seeded arguments for the fixed-point functions, the same on every engine.
import { createDraws } from "./inputs.js";

export const ONE = 0x10000;
export const MAX = 0x7fffffff;
export const MIN = -0x80000000;
const EDGES = [0, 0, 1, -1, 3, ONE / 2, -ONE / 2, ONE, -ONE, 2 * ONE, MAX, -MAX, MIN];

/** Any size of number is as likely as any other, and edges and halves are common. */
const number = (d) => (d.int(0, 4) === 0 ? d.pick(EDGES) : d.word() >> d.int(0, 31));

/** Entries of all sizes, or all of one size, where sums cancel and singular matrices come up. */
function array(d, length) {
  const shift = d.pick([0, 8, 13, 15, 31, undefined, undefined]);
  const entries = [];
  while (entries.length < length) entries.push(shift === undefined ? number(d) : d.word() >> shift);
  return entries;
}

/** An array for a result. It is not zero, so that an entry left unwritten shows. */
const out = (length) => Array(length).fill(7);
const numbers = (d, count) => Array.from({ length: count }, () => number(d));
const unary = (d) => [number(d)];
const binary = (d) => [number(d), number(d)];
const vector = (d, size) => [out(size), array(d, size)];
const vectors = (d, size) => [...vector(d, size), array(d, size)];
const matrix = (d, size) => vector(d, size * size);

/** For each function, its arguments at a size of 2, 3 or 4. */
const ARGUMENTS = {
  toFixed: (d) => [d.pick([number(d) / (2 * ONE), d.sign() * d.scaled(-20, 20)])],
  fromFixed: unary,
  fixedAdd: binary,
  fixedSub: binary,
  fixedMul: binary,
  fixedDiv: binary,
  fixedSqrt: unary,
  fixedSin: unary,
  fixedCos: unary,
  fixedTan: unary,
  fixedAsin: unary,
  fixedAcos: unary,
  fixedAtan2: binary,
  vecAdd: vectors,
  vecSub: vectors,
  vecNegate: vector,
  vecScale: (d, size) => [...vector(d, size), number(d)],
  vecDot: (d, size) => [array(d, size), array(d, size)],
  vecCross: (d) => vectors(d, 3),
  vecOuter: (d, size) => [out(size * size), array(d, size), array(d, size)],
  vecLengthSquared: (d, size) => [array(d, size)],
  vecLength: (d, size) => [array(d, size)],
  vecNormalize: vector,
  vecHomogeneous: vector,
  matMul: (d, size) => vectors(d, size * size),
  matMulVec: (d, size) => [out(size), array(d, size * size), array(d, size)],
  matTranspose: matrix,
  matDeterminant: (d, size) => [array(d, size * size)],
  matInverse: matrix,
  matIdentity: (d, size) => [array(d, size * size)],
  matTranslation: (d, size) => [out(size * size), array(d, size - 1)],
  matScale: (d, size) => [out(size * size), array(d, size - d.int(0, 1))],
  matRotation: (d, size) => [out(size * size), number(d), ...(size > 2 && d.int(0, 3) ? [array(d, 3)] : [])],
  matOrtho: (d) => [out(16), ...numbers(d, 6)],
  matPerspective: (d) => [out(16), ...numbers(d, 4)],
};

export const FIXED_FUNCTIONS = Object.keys(ARGUMENTS);

/** `count` argument lists for a function, of each size in turn. */
export function* drawFixedInputs(name, count) {
  const draws = createDraws();
  for (let index = 0; index < count; index++) yield ARGUMENTS[name](draws, 2 + (index % 3));
}
