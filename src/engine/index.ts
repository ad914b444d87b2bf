// The engine, for a game of one's own. Nothing of Liquid War is behind these names.
export { systemClock, type Clock } from "../base/clock.js";
export { LockstepError, type ErrorCode } from "../base/errors.js";
export { defineGame, defineMemoryGame } from "./game/define.js";
export { GameError } from "./game/game-error.js";
export { startGame, type StartOptions } from "./game/instance.js";
export type * from "./game/types.js";
export * from "./net/index.js";
export { createRoom, joinRoom, quickMatch } from "./net/session/game-session.js";
export type * from "./net/session/game-types.js";
export type { RoomBasics } from "./net/session/plan.js";
export type { ConnectOptions } from "./net/session/settings.js";
export { playLocal, type LocalGame, type LocalOptions } from "./pilot/local.js";
export type { WorkerFactory } from "./pilot/port.js";
export type * from "./pilot/types.js";
export { createPilot, serveGame } from "./pilot/user-game.js";
export { createVirtualClock, type VirtualClock } from "./pilot/virtual-clock.js";
export { createRecorder } from "./replay/game-recorder.js";
export { diffGames, diffReplays, loadReplay, verifyReplay } from "./replay/game-replay.js";
export { loadSnapshot, saveSnapshot, type GameSnapshot } from "./replay/game-snapshot.js";
export { fromHexa, toHexa } from "./replay/hexa.js";
export type {
  GameFailure,
  GameReadOptions,
  GameRecorder,
  GameReplay,
  GameReplayDifference,
  GameVerification,
  RecordingOptions,
  ReplayExtent,
  ReplayMismatch,
} from "./replay/types.js";
export { syncTest } from "./testing/sync-test.js";
export { DesyncError, type GameSyncOptions, type GameSyncResult } from "./testing/types.js";
