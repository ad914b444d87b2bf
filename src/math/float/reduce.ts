// Splits an angle into whole quarter turns and a rest of at most about π/4, without losing the rest's bits.
import { HALF_PI, HALF_PI_LOW } from "./constants.js";
import { productError, sumError } from "./exact.js";

/** The rest of the last angle reduced, as a high and a low part. */
export const rest = new Float64Array(2);

/** π/2 in pieces. The first three have 33 bits, so their products with a count below 2^20 are exact. */
const PIECE_1 = 1.5707963267341256;
const PIECE_2 = 6.077100506303966e-11;
const PIECE_3 = 2.0222662487111665e-21;
const PIECE_4 = 8.4784276603689e-32;
const PIECES_LIMIT = 1_600_000;

const BASE = 0x1000000;
/** BASE^6. */
const SIX_DIGITS = 2.2300745198530623e43;
/** The digits of 2/π in `BASE`, after four zeros. */
const TWO_OVER_PI = [
  0, 0, 0, 0, 0xa2f983, 0x6e4e44, 0x1529fc, 0x2757d1, 0xf534dd, 0xc0db62, 0x95993c, 0x439041, 0xfe5163,
  0xabdebb, 0xc561b7, 0x246e3a, 0x424dd2, 0xe00649, 0x2eea09, 0xd1921c, 0xfe1deb, 0x1cb129, 0xa73ee8,
  0x8235f5, 0x2ebb44, 0x84e99c, 0x7026b4, 0x5f7e41, 0x3991d6, 0x398353, 0x39f49c, 0x845f8b, 0xbdf928,
  0x3b1ff8, 0x97ffde, 0x05980f, 0xef2f11, 0x8b5a0a, 0x6d1f6d, 0x367ecf, 0x27cb09, 0xb74f46, 0x3f669e,
  0x5fea2d, 0x7527ba, 0xc7ebe5, 0xf17b3d, 0x0739f7, 0x8a5292, 0xea6bfb, 0x5fb11f, 0x8d5d08, 0x560330,
];
/** No double is within 2^-62 of a quarter turn, so 7 digits of fraction leave the rest 80 good bits. */
const FRACTION_DIGITS = 7;
const product = new Float64Array(FRACTION_DIGITS + 1);

/** Sets `rest`, and returns the quarter turns, right modulo 4. `angle` must be finite and not negative. */
export function reduce(angle: number): number {
  if (angle > PIECES_LIMIT) return reduceHuge(angle);
  // Cody and Waite's method.
  const turns = (angle * (1 / HALF_PI) + 0.5) | 0;
  const first = angle - turns * PIECE_1;
  const second = first - turns * PIECE_2;
  rest[0] = second - turns * PIECE_3;
  rest[1] = sumError(first, -turns * PIECE_2) + sumError(second, -turns * PIECE_3) - turns * PIECE_4;
  return turns;
}

/** Sets `product` to the units digit and the fraction of angle × 2/π. Higher digits are whole turns. */
function multiplyByTwoOverPi(angle: number): void {
  let place = 0;
  for (; angle >= SIX_DIGITS; place += 6) angle /= SIX_DIGITS;
  for (; angle >= BASE; place++) angle /= BASE;
  const a = Math.floor(angle);
  const b = Math.floor((angle = (angle - a) * BASE));
  const c = Math.floor((angle = (angle - b) * BASE));
  const d = (angle - c) * BASE;
  let carry = 0;
  for (let digit = FRACTION_DIGITS; digit >= 0; digit--) {
    const at = place + digit;
    const sum =
      carry +
      a * TWO_OVER_PI[at + 3] +
      b * TWO_OVER_PI[at + 2] +
      c * TWO_OVER_PI[at + 1] +
      d * TWO_OVER_PI[at];
    carry = Math.floor(sum / BASE);
    product[digit] = sum - carry * BASE;
  }
}

/** Payne and Hanek's method. */
function reduceHuge(angle: number): number {
  multiplyByTwoOverPi(angle);
  const roundsUp = product[1] >= BASE / 2 ? 1 : 0;
  let high = -roundsUp;
  let low = 0;
  for (let digit = 1, weight = 1 / BASE; digit <= FRACTION_DIGITS; digit++, weight /= BASE) {
    low += sumError(high, product[digit] * weight);
    high += product[digit] * weight;
  }
  rest[0] = high * HALF_PI;
  rest[1] = productError(high, HALF_PI) + (high * HALF_PI_LOW + low * HALF_PI);
  return (product[0] + roundsUp) & 3;
}
