import { createBot, createGame, createLevel } from "../../../dist/index.js";

export const NODE = "1001100110011001";

/** An open level with two pillars, the same for red in one corner and green in the other. */
export function openLevel(rules = {}, width = 96, height = 64) {
  const isPillar = (x, y) => Math.abs(x - width / 3 + 0.5) < 4 && Math.abs(y - (2 * height) / 3 + 0.5) < 6;
  const floor = Array.from({ length: width * height }, (_, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    return isPillar(x, y) || isPillar(width - 1 - x, height - 1 - y) ? 0 : 1;
  });
  return createLevel({ width, height, floor, rules });
}

/** One bot of each kind given: red with cursor 1001, green with 1002, blue with 1003. */
export function botsOf(kinds, options = {}) {
  const colors = ["red", "green", "blue"];
  return kinds.map((kind, at) =>
    createBot(kind, { node: NODE, cursor: `100${at + 1}`, color: colors[at], ...options }),
  );
}

/** Lets the bots play up to a round, and returns the commands they gave and the events. */
export function playOn(game, bots, lastRound) {
  const commands = [];
  const events = [];
  while (game.round < lastRound && !game.over) {
    const given = bots.flatMap((bot) => bot.act(game));
    commands.push(...given.map((command) => ({ ...command, round: game.round })));
    events.push(...game.advance(given));
  }
  return { game, commands, events };
}

export async function play(level, bots, rounds, options) {
  return playOn(await createGame(level, options), bots, rounds);
}
