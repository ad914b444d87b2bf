export { formatCommand, parseCommand, parseScript, type CommandTextOptions } from "./command-text.js";
export type { Action, Command, CommandInput } from "./commands.js";
export type { GameEvent, RefusalReason } from "./events.js";
export { createGame } from "./game.js";
export { FULL_HEALTH, SIMULATION_VERSION } from "./types.js";
export type {
  ArmySample,
  Backend,
  Cursor,
  Game,
  GameOptions,
  GameView,
  Section,
  Step,
  Team,
} from "./types.js";
export { WEAPONS, type Weapon } from "./weapon-names.js";
