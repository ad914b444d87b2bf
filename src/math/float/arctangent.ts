// Arctangents: a table's angle, and the Taylor series for what is left.
import { HALF_PI, HALF_PI_LOW } from "./constants.js";
import { sumError } from "./exact.js";

const STEPS = 16;
/** atan(i / 16) for i from 0 to 16, each as a high and a low part. */
const ANGLES = [
  0, 0, 0.06241880999595735, -1.5490756308295046e-18, 0.12435499454676144, -3.1253241424539383e-18,
  0.18534794999569476, 4.180692268843079e-18, 0.24497866312686414, 1.0698755618734451e-17, 0.3028848683749714,
  -1.1010827903001369e-17, 0.35877067027057225, -2.4623815582638635e-17, 0.4124104415973873,
  -1.587652227770689e-17, 0.4636476090008061, 2.2698777452961687e-17, 0.5123894603107377,
  -2.5462781472855804e-17, 0.5585993153435624, -5.4556305485916264e-18, 0.6022873461349642,
  2.950430737228402e-17, 0.6435011087932844, 1.5834785051444286e-17, 0.6823165548747481,
  6.943223671560008e-18, 0.7188299996216245, -2.1478388444456983e-17, 0.7531512809621944,
  -2.4256934659182068e-17, 0.7853981633974483, 3.061616997868383e-17,
];

/** turns × π/2 + sign × atan(slope), for a slope from 0 to 1. */
function arc(slope: number, turns: number, sign: number): number {
  const step = (slope * STEPS) | 0;
  const known = step / STEPS;
  // What is left has the tangent u = gap / (1 + cross), kept as the exact gap less a small loss.
  const gap = slope - known;
  const cross = slope * known;
  const loss = (gap * cross) / (1 + cross);
  const u = gap - loss;
  const z = u * u;
  const series = u * z * (-1 / 3 + z * (1 / 5 + z * (-1 / 7 + z * (1 / 9 + z * (-1 / 11 + z * (1 / 13))))));
  const angle = ANGLES[2 * step];
  const high = sign * (angle + gap);
  const low = sign * (sumError(angle, gap) + ANGLES[2 * step + 1] - loss + series);
  const start = turns * HALF_PI;
  return start + high + (sumError(start, high) + (turns * HALF_PI_LOW + low));
}

/** The arctangent, from -π/2 to π/2, with the same bits on every engine. */
export function atan(x: number): number {
  const size = Math.abs(x);
  if (!(size > 0)) return +x;
  const steep = +(size > 1);
  const value = arc(steep ? 1 / size : size, steep, 1 - 2 * steep);
  return x < 0 ? -value : value;
}

/** True for -0 too. */
function isNegative(x: number): boolean {
  return (x === 0 ? 1 / x : x) < 0;
}

/** The angle of the point (x, y), from -π to π, with the same bits on every engine. */
export function atan2(y: number, x: number): number {
  const rise = Math.abs(y);
  const run = Math.abs(x);
  const steep = +(rise > run);
  let slope = steep ? run / rise : rise / run;
  if (Number.isNaN(slope)) {
    if (rise !== run) return NaN;
    // Two zeros lie on the x axis, and two infinities on a diagonal.
    slope = rise === 0 ? 0 : 1;
  }
  const left = +isNegative(+x);
  const value = arc(slope, steep ? 1 : 2 * left, 1 - 2 * (steep ^ left));
  return isNegative(+y) ? -value : value;
}
