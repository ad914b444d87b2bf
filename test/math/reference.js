// The true values of the maths functions, from decimal.js, and how far a double is from one.
import Decimal from "decimal.js";

const Real = Decimal.clone({ precision: 45 });
/** Enough digits to reduce the largest angle. */
const Long = Decimal.clone({ precision: 400 });
const HALF_PI = Long.acos(0);

const powers = new Map();
function twoTo(exponent) {
  if (!powers.has(exponent)) powers.set(exponent, Long.pow(2, exponent));
  return powers.get(exponent);
}

/** A finite double as a whole number and the exponent of its last place. */
function partsOf(x) {
  const bits = new BigUint64Array(Float64Array.of(Math.abs(x)).buffer)[0];
  const biased = Number(bits >> 52n);
  const whole = BigInt.asUintN(52, bits) + (biased > 0 ? 1n << 52n : 0n);
  return [x < 0 ? -whole : whole, Math.max(biased, 1) - 1075];
}

/** The value of a double itself, where `new Decimal(x)` would take its shortest spelling. */
function exactly(x) {
  if (x === 0) return new Long(x);
  const [whole, exponent] = partsOf(x);
  return twoTo(exponent).times(String(whole));
}

const short = (x) => new Real(x).toSignificantDigits();

/** The sine of x plus some quarter turns. decimal.js would reduce the angle with too few digits. */
function sine(x, quarters) {
  const turns = x.div(HALF_PI).round();
  const rest = short(x.minus(turns.times(HALF_PI)));
  const quadrant = turns.plus(quarters).mod(4).toNumber() & 3;
  return (quadrant & 1 ? rest.cos() : rest.sin()).times(quadrant & 2 ? -1 : 1);
}

const SPECIAL = {
  sin: (x) => sine(x, 0),
  cos: (x) => sine(x, 1),
  tan: (x) => sine(x, 0).div(sine(x, 1)),
  log: (x) => short(x).ln(),
};

/** The error of `result` in units of the true value's last place. The arguments must be finite. */
export function errorInUlp(name, args, result) {
  const exact = args.map(exactly);
  const truth = SPECIAL[name]?.(...exact) ?? Real[name](...exact.map(short));
  const nearest = truth.toNumber();
  if (!Number.isFinite(nearest) || !Number.isFinite(result)) return Object.is(nearest, result) ? 0 : Infinity;
  // Just under a power of two, the last place is that of the double below.
  const below = truth.abs().lt(exactly(Math.abs(nearest))) ? nearest * (1 - Number.EPSILON / 2) : nearest;
  return truth
    .minus(exactly(result))
    .abs()
    .div(twoTo(partsOf(below)[1]))
    .toNumber();
}
