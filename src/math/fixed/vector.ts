// Fixed-point vectors of 2, 3 or 4 entries. A result goes into `out`, which may be one of the arguments.
import { checkArray, checked, checkLength, checkVector, type FixedArray } from "./checks.js";
import { differenceOfProducts, FIXED_ONE, nearest, saturate, sumOfProducts } from "./rounding.js";

/** Checks a vector and the array for a result of its size, which it returns. */
function checkPair(out: FixedArray, v: Readonly<FixedArray>): number {
  const size = checkVector(v);
  checkLength(out, size);
  return size;
}

/** The length in 65,536ths, to the precision of a double. */
export function roughLength(v: Readonly<FixedArray>): number {
  let sum = 0;
  for (let index = 0; index < v.length; index++) sum += v[index] * v[index];
  return Math.sqrt(sum);
}

/** Sets `out` to a + b, and returns it. */
export function vecAdd<Out extends FixedArray>(
  out: Out,
  a: Readonly<FixedArray>,
  b: Readonly<FixedArray>,
): Out {
  const size = checkPair(out, a);
  checkArray(b, size);
  for (let index = 0; index < size; index++) out[index] = saturate(a[index] + b[index]);
  return out;
}

/** Sets `out` to a - b, and returns it. */
export function vecSub<Out extends FixedArray>(
  out: Out,
  a: Readonly<FixedArray>,
  b: Readonly<FixedArray>,
): Out {
  const size = checkPair(out, a);
  checkArray(b, size);
  for (let index = 0; index < size; index++) out[index] = saturate(a[index] - b[index]);
  return out;
}

/** Sets `out` to -v, and returns it. */
export function vecNegate<Out extends FixedArray>(out: Out, v: Readonly<FixedArray>): Out {
  return vecScale(out, v, -FIXED_ONE);
}

/** Sets `out` to v times a fixed-point number, and returns it. */
export function vecScale<Out extends FixedArray>(out: Out, v: Readonly<FixedArray>, factor: number): Out {
  const size = checkPair(out, v);
  const times = checked(factor) / FIXED_ONE;
  for (let index = 0; index < size; index++) out[index] = nearest(v[index] * times);
  return out;
}

/** The dot product, rounded once. */
export function vecDot(a: Readonly<FixedArray>, b: Readonly<FixedArray>): number {
  const size = checkVector(a);
  checkArray(b, size);
  return sumOfProducts(size, a, 0, 1, b, 0);
}

/** Sets `out` to the cross product of two vectors of size 3, and returns it. */
export function vecCross<Out extends FixedArray>(
  out: Out,
  a: Readonly<FixedArray>,
  b: Readonly<FixedArray>,
): Out {
  checkLength(out, 3);
  checkArray(a, 3);
  checkArray(b, 3);
  const x = differenceOfProducts(a[1], b[2], a[2], b[1]);
  const y = differenceOfProducts(a[2], b[0], a[0], b[2]);
  out[2] = differenceOfProducts(a[0], b[1], a[1], b[0]);
  out[1] = y;
  out[0] = x;
  return out;
}

/** Sets the matrix `out` to the column `a` times the row `b`, and returns it. */
export function vecOuter<Out extends FixedArray>(
  out: Out,
  a: Readonly<FixedArray>,
  b: Readonly<FixedArray>,
): Out {
  const size = checkVector(a);
  checkArray(b, size);
  checkLength(out, size * size);
  for (let column = 0; column < size; column++) {
    for (let row = 0; row < size; row++) out[column * size + row] = nearest((a[row] * b[column]) / FIXED_ONE);
  }
  return out;
}

/** The squared length. It saturates for a vector longer than about 181. */
export function vecLengthSquared(v: Readonly<FixedArray>): number {
  return sumOfProducts(checkVector(v), v, 0, 1, v, 0);
}

/** The length, rounded once. It is right even where the squared length saturates. */
export function vecLength(v: Readonly<FixedArray>): number {
  const size = checkVector(v);
  const root = saturate(Math.floor(roughLength(v)));
  // The sum of squares less root², exactly. The length is past root + 1/2 if that exceeds root.
  let wholes = -root * (root >> 16);
  let fractions = -root * (root & 0xffff);
  for (let index = 0; index < size; index++) {
    wholes += v[index] * (v[index] >> 16);
    fractions += v[index] * (v[index] & 0xffff);
  }
  return saturate(wholes * FIXED_ONE + fractions > root ? root + 1 : root);
}

/** Sets `out` to v at length 1, and returns it. A zero vector stays zero. */
export function vecNormalize<Out extends FixedArray>(out: Out, v: Readonly<FixedArray>): Out {
  const size = checkPair(out, v);
  const length = roughLength(v);
  for (let index = 0; index < size; index++) out[index] = nearest((v[index] * FIXED_ONE) / length);
  return out;
}

/** Sets `out` to v divided by its last entry, and returns it. If that is 0, v is a direction and is copied. */
export function vecHomogeneous<Out extends FixedArray>(out: Out, v: Readonly<FixedArray>): Out {
  const size = checkPair(out, v);
  const last = v[size - 1] || FIXED_ONE;
  for (let index = 0; index < size; index++) out[index] = nearest((v[index] * FIXED_ONE) / last);
  return out;
}
