// Determinants and inverses. They are taken in BigInt, so that rounding never decides whether a matrix is singular.
import { checkLength, checkMatrix, type FixedArray } from "./checks.js";
import { nearestQuotient } from "./rounding.js";

/** The determinant of the rows and columns whose bits are set, expanded along the first of those columns. */
function minor(entries: readonly bigint[], size: number, rows: number, columns: number): bigint {
  const start = size * (31 - Math.clz32(columns & -columns));
  const others = columns & (columns - 1);
  if (others === 0) return entries[start + 31 - Math.clz32(rows)];
  let sum = 0n;
  for (let row = size - 1; row >= 0; row--) {
    // From the last row up, each subtraction flips the signs of all the terms so far.
    if (rows & (1 << row)) sum = entries[start + row] * minor(entries, size, rows ^ (1 << row), others) - sum;
  }
  return sum;
}

/** The determinant, rounded once. A tiny one rounds to 0 though the matrix has an inverse. */
export function matDeterminant(m: Readonly<FixedArray>): number {
  const size = checkMatrix(m);
  const all = (1 << size) - 1;
  return nearestQuotient(minor(Array.from(m, BigInt), size, all, all), 1n << BigInt(16 * (size - 1)));
}

/** Sets `out` to the inverse of `m`, and returns it. For a singular matrix it returns null and leaves `out` alone. */
export function matInverse<Out extends FixedArray>(out: Out, m: Readonly<FixedArray>): Out | null {
  const size = checkMatrix(m);
  checkLength(out, size * size);
  const entries = Array.from(m, BigInt);
  const all = (1 << size) - 1;
  const determinant = minor(entries, size, all, all);
  if (determinant === 0n) return null;
  for (let column = 0; column < size; column++) {
    for (let row = 0; row < size; row++) {
      const scaled = minor(entries, size, all ^ (1 << column), all ^ (1 << row)) << 32n;
      out[column * size + row] = nearestQuotient((row + column) % 2 ? -scaled : scaled, determinant);
    }
  }
  return out;
}
