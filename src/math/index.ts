// The entry point liquid-lockstep/math: arithmetic that gives the same bits on every engine.
export { acos, asin } from "./float/arcsine.js";
export { atan, atan2 } from "./float/arctangent.js";
export { cbrt } from "./float/cube-root.js";
export { exp } from "./float/exponential.js";
export { hypot } from "./float/hypotenuse.js";
export { log, log2 } from "./float/logarithm.js";
export { pow } from "./float/power.js";
export { cos, sin, tan } from "./float/trigonometry.js";
