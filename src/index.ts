// Each folder's index lists its public names one by one.
export { LockstepError, type ErrorCode } from "./base/errors.js";
export * from "./liquid/level/index.js";
export * from "./liquid/kernel/index.js";
export * from "./liquid/formats/index.js";
export * from "./liquid/loader/index.js";
export * from "./liquid/bots/index.js";
export { liquidWar } from "./liquid/pilot/part.js";
