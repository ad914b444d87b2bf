// Polynomials for an angle, x or high + low, of at most about π/4. Each leaves out its leading terms, which the caller
// adds last so that the small ones lose nothing.
import { sumError } from "./exact.js";

/** The sine, less `x`, by its Taylor series. */
export function sineTail(x: number): number {
  const z = x * x;
  const late =
    -1 / 39_916_800 + z * (1 / 6_227_020_800 + z * (-1 / 1_307_674_368_000 + z * (1 / 355_687_428_096_000)));
  const early = 1 / 120 + z * (-1 / 5040 + z * (1 / 362_880));
  return x * z * (-1 / 6 + z * (early + z * z * z * late));
}

export function cosineHead(high: number): number {
  return 1 - (high * high) / 2;
}

/** The cosine, less `cosineHead(high)`, by its Taylor series. */
export function cosineTail(high: number, low: number): number {
  const z = high * high;
  const late =
    -1 / 3_628_800 + z * (1 / 479_001_600 + z * (-1 / 87_178_291_200 + z * (1 / 20_922_789_888_000)));
  const early = 1 / 24 + z * (-1 / 720 + z * (1 / 40_320));
  return sumError(1, -z / 2) + (z * z * (early + z * z * z * late) - high * low);
}

/** The tangent, less `x`, by a Chebyshev fit of degree 14 in x². */
export function tangentTail(x: number): number {
  const z = x * x;
  const z4 = z * z * (z * z);
  const a =
    0.13333333333333 + z * (0.053968253968655955 + z * (0.021869488517052352 + z * 0.00886323600399398));
  const b =
    0.003592120973565759 +
    z * (0.001455902801227488 + z * (0.0005895752322504339 + z * 0.00024122791588781782));
  const c =
    8.998061623489234e-5 +
    z * (5.559727314180296e-5 + z * (-1.1026886974813723e-5 + z * 3.65283816375439e-5));
  const d = -1.8321933543209485e-5 + z * 8.484934299186334e-6;
  return x * z * (0.3333333333333333 + z * (a + z4 * (b + z4 * (c + z4 * d))));
}
