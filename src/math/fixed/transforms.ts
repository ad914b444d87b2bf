// Fills a matrix with a transform, by OpenGL's conventions: column vectors, right-handed, and depth from -1 to 1.
import { cos, sin, tan } from "../float/trigonometry.js";
import { checkArray, checked, checkLength, type FixedArray, refuse, rowsOf } from "./checks.js";
import { FIXED_ONE, nearest, nearestQuotient } from "./rounding.js";
import { fromFixed } from "./scalar.js";
import { roughLength } from "./vector.js";

const Z_AXIS = [0, 0, 1];

/** Sets `out` to the identity of its size, and returns it. */
export function matIdentity<Out extends FixedArray>(out: Out): Out {
  const size = rowsOf(out);
  for (let index = 0; index < out.length; index++) out[index] = index % (size + 1) === 0 ? FIXED_ONE : 0;
  return out;
}

/** Sets `out` to a move by `offset`, which has one entry fewer than `out` has rows, and returns it. */
export function matTranslation<Out extends FixedArray>(out: Out, offset: Readonly<FixedArray>): Out {
  const size = rowsOf(out);
  checkArray(offset, size - 1);
  matIdentity(out);
  for (let row = 0; row < size - 1; row++) out[(size - 1) * size + row] = offset[row] | 0;
  return out;
}

/** Sets `out` to a scaling, and returns it. `factors` has an entry for each row, or for all but the last. */
export function matScale<Out extends FixedArray>(out: Out, factors: Readonly<FixedArray>): Out {
  const size = rowsOf(out);
  checkArray(factors, factors?.length === size ? size : size - 1);
  matIdentity(out);
  for (let row = 0; row < factors.length; row++) out[row * (size + 1)] = factors[row] | 0;
  return out;
}

/**
 * Sets `out` to a rotation by `angle` radians, and returns it. A positive angle turns x towards y.
 * @param axis For 3 or 4 rows, a vector of size 3 and any length to turn about, in place of z. A zero one turns nothing.
 */
export function matRotation<Out extends FixedArray>(
  out: Out,
  angle: number,
  axis?: Readonly<FixedArray>,
): Out {
  const size = rowsOf(out);
  const radians = fromFixed(angle);
  if (axis !== undefined) {
    checkArray(axis, 3);
    if (size === 2) refuse("a matrix of length 9 or 16 to turn about an axis", out.length);
  }
  const about = axis ?? Z_AXIS;
  const length = roughLength(about);
  matIdentity(out);
  if (length === 0) return out;
  const cosine = cos(radians);
  const sine = sin(radians);
  const turned = Math.min(size, 3);
  // Rodrigues' formula.
  for (let column = 0; column < turned; column++) {
    for (let row = 0; row < turned; row++) {
      const along = (about[row] / length) * (about[column] / length) * (1 - cosine);
      const sign = row === (column + 1) % 3 ? 1 : -1;
      const across = row === column ? cosine : sign * sine * (about[3 - row - column] / length);
      out[column * size + row] = nearest((along + across) * FIXED_ONE);
    }
  }
  return out;
}

/** Sets the 4×4 `out` to the projection of a box onto the cube from -1 to 1, and returns it. */
export function matOrtho<Out extends FixedArray>(
  out: Out,
  left: number,
  right: number,
  bottom: number,
  top: number,
  near: number,
  far: number,
): Out {
  checkLength(out, 16);
  const width = checked(right) - checked(left);
  const height = checked(top) - checked(bottom);
  const depth = checked(far) - checked(near);
  matIdentity(out);
  out[0] = nearest((2 * FIXED_ONE * FIXED_ONE) / width);
  out[5] = nearest((2 * FIXED_ONE * FIXED_ONE) / height);
  out[10] = nearest((-2 * FIXED_ONE * FIXED_ONE) / depth);
  out[12] = nearest((-(right + left) * FIXED_ONE) / width);
  out[13] = nearest((-(top + bottom) * FIXED_ONE) / height);
  out[14] = nearest((-(far + near) * FIXED_ONE) / depth);
  return out;
}

/**
 * Sets the 4×4 `out` to a perspective projection that looks along -z, and returns it.
 * @param fieldOfView From bottom to top, in radians.
 * @param aspect Width over height.
 */
export function matPerspective<Out extends FixedArray>(
  out: Out,
  fieldOfView: number,
  aspect: number,
  near: number,
  far: number,
): Out {
  checkLength(out, 16);
  const focal = FIXED_ONE / tan(fromFixed(fieldOfView) / 2);
  const ratio = fromFixed(aspect);
  const depth = checked(far) - checked(near);
  out.fill(0);
  out[0] = nearest(focal / ratio);
  out[5] = nearest(focal);
  out[10] = nearest((-(far + near) * FIXED_ONE) / depth);
  out[11] = -FIXED_ONE;
  out[14] = nearestQuotient(-2n * BigInt(far) * BigInt(near), BigInt(depth));
  return out;
}
