export { formatCommand, parseCommand, parseScript, type CommandTextOptions } from "./command-text.js";
export type { Action, Command, CommandInput } from "./commands.js";
export type { GameEvent, RefusalReason } from "./events.js";
export { createGame } from "./game.js";
export { readCells, type Cells } from "./read-cells.js";
export { regionOf, type FighterFilter, type Region, type RegionChange } from "./region/region.js";
export type { RegionShape } from "./region/shape.js";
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
