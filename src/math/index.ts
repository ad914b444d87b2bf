// The entry point liquid-lockstep/math: arithmetic that gives the same bits on every engine.
export { acos, asin } from "./float/arcsine.js";
export { atan, atan2 } from "./float/arctangent.js";
export { cbrt } from "./float/cube-root.js";
export { exp } from "./float/exponential.js";
export { hypot } from "./float/hypotenuse.js";
export { log, log2 } from "./float/logarithm.js";
export { pow } from "./float/power.js";
export { cos, sin, tan } from "./float/trigonometry.js";

export { FIXED_PI, fixedAcos, fixedAsin, fixedAtan2, fixedCos, fixedSin, fixedTan } from "./fixed/angles.js";
export type { FixedArray } from "./fixed/checks.js";
export { matDeterminant, matInverse } from "./fixed/inverse.js";
export { matMul, matMulVec, matTranspose } from "./fixed/matrix.js";
export { FIXED_ONE } from "./fixed/rounding.js";
export { fixedAdd, fixedDiv, fixedMul, fixedSqrt, fixedSub, fromFixed, toFixed } from "./fixed/scalar.js";
export {
  matIdentity,
  matOrtho,
  matPerspective,
  matRotation,
  matScale,
  matTranslation,
} from "./fixed/transforms.js";
export {
  vecAdd,
  vecCross,
  vecDot,
  vecHomogeneous,
  vecLength,
  vecLengthSquared,
  vecNegate,
  vecNormalize,
  vecOuter,
  vecScale,
  vecSub,
} from "./fixed/vector.js";
