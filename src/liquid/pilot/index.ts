export { systemClock, type Clock } from "../../base/clock.js";
export { createPilot } from "../../engine/pilot/pilot.js";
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
} from "../../engine/pilot/types.js";
export { createVirtualClock, type VirtualClock } from "../../engine/pilot/virtual-clock.js";
