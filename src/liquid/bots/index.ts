export { createBot, type BotOptions } from "./bot.js";
export { seatBots, type SeatOptions } from "./lineup.js";
export type { Bot, BotCommand } from "./types.js";
