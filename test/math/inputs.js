// Seeded arguments for the maths functions, from everyday ones to the hardest. They are made by exact operations
// alone, so that every engine makes the same.

/** Draws from a 32-bit xorshift generator. */
export function createDraws(seed = 0x9e3779b9) {
  const view = new DataView(new ArrayBuffer(8));
  const word = () => ((seed ^= seed << 13), (seed ^= seed >>> 17), (seed ^= seed << 5));
  const int = (min, max) => min + ((word() >>> 0) % (max - min + 1));
  const sign = () => (word() & 1 ? 1 : -1);
  const pick = (list) => list[int(0, list.length - 1)];
  const between = (min, max) =>
    min + (max - min) * (((word() >>> 0) + (word() >>> 11) / 0x200000) / 0x100000000);
  /** A positive double with an exponent in this range, where -1023 stands for the subnormal ones. */
  function scaled(min = -1023, max = 1023) {
    view.setInt32(0, ((int(min, max) + 1023) << 20) | (word() >>> 12));
    view.setInt32(4, word());
    return view.getFloat64(0);
  }
  const subnormal = () => scaled(-1023, -1023) / scaled(0, 50);
  const near = (x) => x * (1 + sign() * scaled(-54, -4));
  return { word, int, sign, pick, between, scaled, subnormal, near };
}

const { MAX_VALUE, MIN_VALUE, EPSILON } = Number;
const SIZES = [0, MIN_VALUE, 2.2250738585072014e-308, 0.5, 1 - EPSILON / 2, 1, 1 + EPSILON, 1.5, 2, 3];
/** Values at which a function changes its rule, with both signs. */
export const EDGES = [
  NaN,
  ...[...SIZES, 9007199254740991, 1e18, MAX_VALUE, Infinity].flatMap((x) => [x, -x]),
];

const any = (d) => [d.sign() * d.scaled()];
const subnormal = (d) => [d.sign() * d.subnormal()];
const within = (size) => (d) => [d.between(-size, size)];
const moderate = (d) => [d.sign() * d.scaled(-32, 32)];
const pair = (kind) => (d) => [...kind(d), ...kind(d)];

const ANGLES = [
  any,
  subnormal,
  moderate,
  within(7),
  within(3e6),
  (d) => [d.int(1, 2e6) * (Math.PI / 2)],
  (d) => [d.near(d.int(1, 16) * (Math.PI / 4))],
];
const SINES = [
  within(1),
  subnormal,
  (d) => [d.sign() * d.scaled(-60, -1)],
  (d) => [d.near(d.pick([-1, -0.5, 0.5, 1]))],
];
const POSITIVES = [
  (d) => [d.scaled()],
  (d) => [d.subnormal()],
  (d) => [d.between(0, 4)],
  (d) => [d.near(1)],
  (d) => [d.near(d.int(45, 93) / 64)],
];

/** A base near 1, with an exponent that takes it anywhere in the range of doubles. */
function steepPower(d) {
  const x = d.near(d.pick([1, 1, 63 / 64, 65 / 64, 0.72, 1.43]));
  return [x, (d.between(-745, 709) * (x + 1)) / (2 * (x - 1) || 1)];
}

function sameScale(d, count) {
  const exponent = d.int(-1023, 1020);
  return Array.from({ length: count }, () => d.sign() * d.scaled(exponent, exponent + 3));
}

/** For each function, its kinds of argument list. */
const KINDS = {
  sin: ANGLES,
  cos: ANGLES,
  tan: ANGLES,
  asin: SINES,
  acos: SINES,
  atan: [any, subnormal, moderate, within(2), (d) => [d.near(d.int(1, 16) / 16)]],
  atan2: [pair(any), pair(subnormal), pair(moderate), pair(within(100)), (d) => sameScale(d, 2)],
  exp: [
    within(1),
    within(750),
    (d) => [d.sign() * d.scaled(-60, 9)],
    (d) => [d.between(-746, -707)],
    (d) => [d.between(709, 710)],
  ],
  log: POSITIVES,
  log2: POSITIVES,
  pow: [
    steepPower,
    (d) => [d.between(0, 100), d.between(-10, 10)],
    (d) => [d.between(-10, 10), d.int(-300, 300)],
    (d) => [d.scaled(), d.between(-1.1, 1.1)],
    (d) => [d.subnormal(), d.between(-1, 1.01)],
    (d) => [2, d.between(-1076, -1020)],
  ],
  cbrt: [any, subnormal, within(1000)],
  hypot: [
    pair(any),
    pair(subnormal),
    pair(within(100)),
    (d) => sameScale(d, 2),
    (d) => sameScale(d, d.int(1, 12)),
  ],
};

export const FUNCTIONS = Object.keys(KINDS);

/** Every edge, or pair of edges, as the arguments of a function. */
export function edgeInputs(name) {
  const binary = ["atan2", "pow", "hypot"].includes(name);
  return EDGES.flatMap((x) => (binary ? EDGES.map((y) => [x, y]) : [[x]]));
}

/** `count` argument lists for a function, of each of its kinds in turn. */
export function* drawInputs(name, count) {
  const draws = createDraws();
  const kinds = KINDS[name];
  for (let index = 0; index < count; index++) yield kinds[index % kinds.length](draws);
}
