export { createArbitraries, type Arbitraries, type Match } from "./arbitraries.js";
export type { CommandArbitraryOptions } from "./arbitrary-commands.js";
export type { LevelArbitraryOptions } from "./arbitrary-levels.js";
export { DesyncError, syncTest, type SyncTestOptions, type SyncTestResult } from "./sync-test.js";
