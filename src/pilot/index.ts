export { systemClock, type Clock } from "./clock.js";
export { createPilot } from "./pilot.js";
export { rateMachine, type Rating, type RatingOptions, type RatingSample } from "./rating.js";
export type {
  Pilot,
  PilotEvents,
  PilotOptions,
  PilotSnapshot,
  PilotState,
  PilotStatus,
  RoundChecksums,
  SendOptions,
  StateSource,
} from "./types.js";
export { createVirtualClock, type VirtualClock } from "./virtual-clock.js";
