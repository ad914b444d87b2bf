// Powers of two from a table, which is quicker than assembling their bits.

const BIAS = 1024;
const POWERS = new Float64Array(2 * BIAS);
POWERS[BIAS] = 1;
for (let at = BIAS + 1; at < POWERS.length; at++) POWERS[at] = POWERS[at - 1] * 2;
for (let at = BIAS - 1; at >= 0; at--) POWERS[at] = POWERS[at + 1] / 2;

/** 2^exponent, for a whole exponent from -1024 to 1023. */
export function powerOfTwo(exponent: number): number {
  return POWERS[exponent + BIAS];
}
