import { checkInteger } from "../../base/integers.js";
import { checkOptionNames } from "../../base/options.js";
import { COLORS, type Color } from "../level/colors.js";
import type { BotKind, Lineup } from "../level/lineup.js";
import { createBot } from "./bot.js";
import type { Bot } from "./types.js";

/** The node of seated bots, unless the caller names another. */
export const BOT_NODE = "b070b070b070b070";
/** A seated bot's cursor id is this plus the number of its colour. */
const CURSOR_PREFIX = "b07";
/** The bot that plays a colour for which the lineup names none. */
const STAND_IN: BotKind = "follow";

/** Options of {@link seatBots}. */
export interface SeatOptions {
  /** The colours that people play, which no bot takes. Default none: a bot stands in for the first player. */
  readonly humans?: readonly Color[];
  /** How many bots play. Default: the lineup's number and any stand-in, but enough to make two teams. */
  readonly count?: number;
  /** The node that all these bots speak as. Default `b070b070b070b070`. */
  readonly node?: string;
  /** Default `""`. */
  readonly seed?: string | number;
}

/** The lineup's bot for a colour, on the given cursor. */
export function botFor(
  { bots, botIq, botSpeed }: Lineup,
  seat: { node: string; cursor: string; color: Color; seed?: string | number },
): Bot {
  const kind = bots.find((bot) => bot.color === seat.color)?.kind ?? STAND_IN;
  return createBot(kind, { ...seat, iq: botIq, speed: botSpeed });
}

/**
 * Makes the bots that a map's lineup asks for, each with a colour of its own. They join by themselves,
 * with the cursors `b070` to `b079`.
 *
 * @throws LockstepError `bad-argument` for more bots than there are free colours, and as {@link createBot}.
 */
export function seatBots(lineup: Lineup, options: SeatOptions = {}): Bot[] {
  checkOptionNames(options, ["count", "humans", "node", "seed"]);
  const { humans = [], node = BOT_NODE, seed } = options;
  const standIns = humans.length === 0 ? lineup.players.slice(0, 1) : [];
  const wishes = new Set([...standIns, ...lineup.bots.map((bot) => bot.color), ...COLORS]);
  const colors = [...wishes].filter((color) => !humans.includes(color));
  const usual = Math.min(
    colors.length,
    Math.max(lineup.botCount + standIns.length, 2 - new Set(humans).size),
  );
  const count = checkInteger("the number of bots", options.count ?? usual, 0, colors.length);
  return colors
    .slice(0, count)
    .map((color) =>
      botFor(lineup, { node, cursor: `${CURSOR_PREFIX}${COLORS.indexOf(color)}`, color, seed }),
    );
}
