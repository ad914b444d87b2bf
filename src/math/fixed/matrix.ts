// Products and transposes of column-major fixed-point matrices. `out` may be one of the arguments.
import { checkArray, checkLength, checkMatrix, type FixedArray } from "./checks.js";
import { sumOfProducts } from "./rounding.js";

/** Holds a result until its arguments have been read. */
const pending = /* @__PURE__ */ new Int32Array(16);

function deliver<Out extends FixedArray>(out: Out): Out {
  for (let index = 0; index < out.length; index++) out[index] = pending[index];
  return out;
}

/** `m`, which has `size` rows, times the columns that fill `columns`. */
function multiply<Out extends FixedArray>(
  out: Out,
  m: Readonly<FixedArray>,
  size: number,
  columns: Readonly<FixedArray>,
): Out {
  checkLength(out, columns.length);
  for (let start = 0; start < columns.length; start += size) {
    for (let row = 0; row < size; row++)
      pending[start + row] = sumOfProducts(size, m, row, size, columns, start);
  }
  return deliver(out);
}

/** Sets `out` to a × b, the transform that applies `b` and then `a`, and returns it. */
export function matMul<Out extends FixedArray>(
  out: Out,
  a: Readonly<FixedArray>,
  b: Readonly<FixedArray>,
): Out {
  const size = checkMatrix(a);
  checkArray(b, size * size);
  return multiply(out, a, size, b);
}

/** Sets the vector `out` to m × v, and returns it. */
export function matMulVec<Out extends FixedArray>(
  out: Out,
  m: Readonly<FixedArray>,
  v: Readonly<FixedArray>,
): Out {
  const size = checkMatrix(m);
  checkArray(v, size);
  return multiply(out, m, size, v);
}

/** Sets `out` to the transpose of `m`, and returns it. */
export function matTranspose<Out extends FixedArray>(out: Out, m: Readonly<FixedArray>): Out {
  const size = checkMatrix(m);
  checkLength(out, size * size);
  for (let column = 0; column < size; column++) {
    for (let row = 0; row < size; row++) pending[column * size + row] = m[row * size + column];
  }
  return deliver(out);
}
