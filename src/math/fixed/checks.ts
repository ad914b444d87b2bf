// Refuses what is not fixed point, such as a 0.5 that never went through toFixed, before anything is written.
import { LockstepError } from "../../base/errors.js";

/** A vector of 2, 3 or 4 fixed-point numbers, or a column-major matrix of 4, 9 or 16. */
export type FixedArray = Int32Array | number[];

/** Throws `bad-argument`, saying what was needed and what came. */
export function refuse(needed: string, found: unknown): never {
  const shown = typeof found === "number" ? found : `a value of type ${typeof found}`;
  throw new LockstepError("bad-argument", `expected ${needed}, not ${shown}`);
}

/** Returns `value` if it is a fixed-point number. */
export function checked(value: number): number {
  if (typeof value === "number" && (value | 0) === value) return value | 0;
  return refuse("a fixed-point number (a 32-bit integer, as toFixed gives)", value);
}

function lengthOf(array: ArrayLike<number>): number {
  return Array.isArray(array) || array instanceof Int32Array
    ? array.length
    : refuse("an array or an Int32Array", array);
}

function checkEntries(array: ArrayLike<number>): void {
  if (array instanceof Int32Array) return;
  for (let index = 0; index < array.length; index++) checked(array[index]);
}

/** Checks an array that is only written, whatever it holds. */
export function checkLength(array: ArrayLike<number>, length: number): void {
  if (lengthOf(array) !== length) refuse(`an array of length ${length}`, array.length);
}

/** Checks an array that is read. */
export function checkArray(array: ArrayLike<number>, length: number): void {
  checkLength(array, length);
  checkEntries(array);
}

/** Checks a vector that is read, and returns its size. */
export function checkVector(vector: ArrayLike<number>): number {
  const size = lengthOf(vector);
  if (size < 2 || size > 4) refuse("a vector of length 2, 3 or 4", size);
  checkEntries(vector);
  return size;
}

/** The number of rows of a matrix, whatever it holds. */
export function rowsOf(matrix: ArrayLike<number>): number {
  const length = lengthOf(matrix);
  return length === 4
    ? 2
    : length === 9
      ? 3
      : length === 16
        ? 4
        : refuse("a matrix of length 4, 9 or 16", length);
}

/** Checks a matrix that is read, and returns its number of rows. */
export function checkMatrix(matrix: ArrayLike<number>): number {
  const size = rowsOf(matrix);
  checkEntries(matrix);
  return size;
}
