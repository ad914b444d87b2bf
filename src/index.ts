// Each folder's index lists its public names one by one.
export { LockstepError, type ErrorCode } from "./base/errors.js";
export * from "./level/index.js";
export * from "./kernel/index.js";
export * from "./codec/index.js";
export * from "./loader/index.js";
export * from "./bots/index.js";
