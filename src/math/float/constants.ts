// Constants in two parts, whose sum is good to more bits than a double has. No literal in this folder has over 20
// digits, past which the language lets engines round differently.

export const HALF_PI = 1.5707963267948966;
export const HALF_PI_LOW = 6.123233995736766e-17;

/** ln 2 to 40 bits, so that its product with any exponent is exact. */
export const LN2_HIGH = 0.6931471805601177;
export const LN2_LOW = -1.7239444525614835e-13;
