// Recovers what rounding takes from a sum or a product, so that a pair of doubles can carry twice the bits.

/** `x` rounded to 26 bits, by Veltkamp's splitting. `x` must be below 2^996. */
function upperHalf(x: number): number {
  const spread = x * 0x8000001;
  return spread - (spread - x);
}

/** The true a × b less the rounded one, by Dekker's method. Exact unless a part overflows or underflows. */
export function productError(a: number, b: number): number {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** The true a + b less the rounded one. `a` must be the larger in size, unless the sum is exact. */
export function sumError(a: number, b: number): number {
  return a - (a + b) + b;
}
