import type { Action } from "../kernel/commands.js";
import type { GameView } from "../kernel/types.js";

/** A bot's command. It names no round, so a game, a pilot or a session can stamp its own. */
export type BotCommand = Action & { readonly node: string };

/** A player that is a program. Implement it to write your own. */
export interface Bot {
  /** Reads the game before a round and returns the commands for that round, often none. */
  act(game: GameView): BotCommand[];
}
