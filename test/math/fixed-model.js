// What each fixed-point function must give, in BigInt where the result is rational or a root, and by Math elsewhere.
import { MAX, MIN, ONE } from "./fixed-inputs.js";

const UNIT = BigInt(ONE);
const abs = (x) => (x < 0n ? -x : x);
const range = (length) => Array.from({ length }, (_, index) => index);
const sum = (terms) => terms.reduce((total, term) => total + term, 0n);
const dot = (a, b) => sum(a.map((x, index) => x * b[index]));
const sizeOf = (m) => Math.sqrt(m.length);
const grid = (size, entry) => range(size * size).map((at) => entry(at % size, Math.floor(at / size)));
const rowOf = (m, row) => m.filter((_, at) => at % sizeOf(m) === row);
const columnOf = (m, column) => m.slice(column * sizeOf(m), (column + 1) * sizeOf(m));

/** The rule: nearest, halves away from zero, saturated, and by the dividend's sign over zero. */
function round(dividend, divisor = 1n) {
  if (divisor === 0n) return dividend > 0n ? MAX : dividend < 0n ? MIN : 0;
  const size = (2n * abs(dividend) + abs(divisor)) / (2n * abs(divisor));
  return Math.max(MIN, Math.min(MAX, Number(dividend < 0n === divisor < 0n ? size : -size)));
}

const FINE = 1n << 100n;
const roundReal = (x) =>
  Number.isFinite(x) ? round(BigInt(Math.round(x * 2 ** 116)), FINE) : round(BigInt(Math.sign(x)), 0n);
const real = (x) => Number(x) / ONE;
const realSine = (x) => Math.max(-1, Math.min(1, real(x)));

/** ⌊√x × FINE⌋. */
function fineRoot(x) {
  if (x <= 0n) return 0n;
  const square = x * FINE * FINE;
  let root = FINE << 33n;
  for (let next; (next = (root + square / root) >> 1n) < root;) root = next;
  return root;
}

const without = (m, row, column) =>
  m.filter((_, at) => at % sizeOf(m) !== row && Math.floor(at / sizeOf(m)) !== column);
const cofactor = (m, row, column) => determinant(without(m, row, column)) * (-1n) ** BigInt(row + column);
const determinant = (m) =>
  m.length === 0 ? 1n : sum(rowOf(m, 0).map((x, column) => x * cofactor(m, 0, column)));
const identity = (row, column) => (row === column ? ONE : 0);

/** By way of a quaternion. */
function rotation(out, angle, axis = [0n, 0n, 1n]) {
  const length = Math.hypot(...axis.map(Number));
  if (length === 0) return grid(sizeOf(out), identity);
  const w = Math.cos(real(angle) / 2);
  const [x, y, z] = axis.map((entry) => (Number(entry) / length) * Math.sin(real(angle) / 2));
  const rows = [
    [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w), 0],
    [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w), 0],
    [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y), 0],
    [0, 0, 0, 1],
  ];
  return grid(sizeOf(out), (row, column) => roundReal(rows[row][column]));
}

const MODELS = {
  fromFixed: real,
  fixedAdd: (a, b) => round(a + b),
  fixedSub: (a, b) => round(a - b),
  fixedMul: (a, b) => round(a * b, UNIT),
  fixedDiv: (a, b) => round(a * UNIT, b),
  fixedSqrt: (a) => round(fineRoot(a * UNIT), FINE),
  fixedSin: (a) => roundReal(Math.sin(real(a))),
  fixedCos: (a) => roundReal(Math.cos(real(a))),
  fixedTan: (a) => roundReal(Math.tan(real(a))),
  fixedAsin: (a) => roundReal(Math.asin(realSine(a))),
  fixedAcos: (a) => roundReal(Math.acos(realSine(a))),
  fixedAtan2: (y, x) => roundReal(Math.atan2(real(y), real(x))),
  vecAdd: (_, a, b) => a.map((x, index) => round(x + b[index])),
  vecSub: (_, a, b) => a.map((x, index) => round(x - b[index])),
  vecNegate: (_, v) => v.map((x) => round(-x)),
  vecScale: (_, v, factor) => v.map((x) => round(x * factor, UNIT)),
  vecDot: (a, b) => round(dot(a, b), UNIT),
  vecCross: (_, a, b) => [1, 2, 0].map((i) => round(a[i] * b[(i + 1) % 3] - a[(i + 1) % 3] * b[i], UNIT)),
  vecOuter: (_, a, b) => grid(a.length, (row, column) => round(a[row] * b[column], UNIT)),
  vecLengthSquared: (v) => round(dot(v, v), UNIT),
  vecLength: (v) => round(fineRoot(dot(v, v)), FINE),
  vecNormalize: (_, v) => v.map((x) => round(x * UNIT * FINE, fineRoot(dot(v, v)))),
  vecHomogeneous: (_, v) => v.map((x) => (v.at(-1) === 0n ? round(x) : round(x * UNIT, v.at(-1)))),
  matMul: (_, a, b) => grid(sizeOf(a), (row, column) => round(dot(rowOf(a, row), columnOf(b, column)), UNIT)),
  matMulVec: (_, m, v) => v.map((_, row) => round(dot(rowOf(m, row), v), UNIT)),
  matTranspose: (_, m) => range(sizeOf(m)).flatMap((row) => rowOf(m, row).map(Number)),
  matDeterminant: (m) => round(determinant(m) * UNIT, UNIT ** BigInt(sizeOf(m))),
  matInverse(_, m) {
    const divisor = determinant(m);
    if (divisor === 0n) return null;
    return grid(sizeOf(m), (row, column) => round(cofactor(m, column, row) * UNIT * UNIT, divisor));
  },
  matIdentity: (out) => grid(sizeOf(out), identity),
  matTranslation: (out, v) => [...grid(sizeOf(out), identity).slice(0, -sizeOf(out)), ...v.map(Number), ONE],
  matScale: (out, v) => grid(sizeOf(out), (row, column) => (row === column ? Number(v[row] ?? ONE) : 0)),
  matRotation: rotation,
  matOrtho: (_, left, right, bottom, top, near, far) =>
    [
      [round(2n * UNIT * UNIT, right - left), 0, 0, 0],
      [0, round(2n * UNIT * UNIT, top - bottom), 0, 0],
      [0, 0, round(-2n * UNIT * UNIT, far - near), 0],
      [
        [left, right],
        [bottom, top],
        [near, far],
      ].map(([low, high]) => round(-(low + high) * UNIT, high - low)),
      ONE,
    ].flat(),
  matPerspective: (_, view, aspect, near, far) =>
    [
      [roundReal(1 / Math.tan(real(view) / 2) / real(aspect)), 0, 0, 0],
      [0, roundReal(1 / Math.tan(real(view) / 2)), 0, 0],
      [0, 0, round(-(far + near) * UNIT, far - near), -ONE],
      [0, 0, round(-2n * far * near, far - near), 0],
    ].flat(),
};

/** The right result of a call. */
export function model(name, args) {
  if (name === "toFixed") return roundReal(args[0]);
  return MODELS[name](...args.map((arg) => (Array.isArray(arg) ? arg.map(BigInt) : BigInt(arg))));
}
