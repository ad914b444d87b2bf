// The words in which the replays of a user's game are explained.
import { commandText } from "../game/plain-text.js";
import type { GameCommand } from "../game/types.js";
import type { Wording } from "./describe.js";

/** Its differences are lines already. */
export const GAME_WORDING: Wording<GameCommand, string> = {
  levels: "set-ups",
  details: "paths",
  command: commandText,
  differences: (lines) => lines,
};
