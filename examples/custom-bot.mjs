// Writes a bot and plays it against a built-in one. A bot is any object with an `act` method.
import { createBot, createGame, loadMap } from "liquid-lockstep";
/** @import { Bot, Color } from "liquid-lockstep" */

/**
 * Aims at the middle of the enemy's fighters, and fires when it is charged.
 * @type {(node: string, cursor: string, color: Color) => Bot}
 */
const createHunter = (node, cursor, color) => ({
  act(game) {
    const own = game.teams().find((team) => team.color === color);
    if (!own || game.round % 10 !== 0) return [];
    let [sumX, sumY, seen] = [0, 0, 0];
    for (let y = 0; y < game.level.height; y += 4) {
      for (let x = 0; x < game.level.width; x += 4) {
        const team = game.teamAt(x, y);
        if (team && team !== color) [sumX, sumY, seen] = [sumX + x, sumY + y, seen + 1];
      }
    }
    if (seen === 0) return [];
    const [x, y] = [Math.floor(sumX / seen), Math.floor(sumY / seen)];
    return [{ type: "set", node, cursor, x, y, fire: own.charge >= 100 }];
  },
});

const node = "1001100110011001";
const map = await loadMap("arena", { force: { "total-time": 40 } });
const game = await createGame(map, { seed: "duel" });
game.advance([
  { type: "register", node },
  { type: "add", node, cursor: "1001", color: "red" },
  { type: "add", node, cursor: "1002", color: "green" },
]);

const bots = [createHunter(node, "1001", "red"), createBot("random", { node, cursor: "1002" })];
while (!game.over) {
  for (const event of game.advance(bots.flatMap((bot) => bot.act(game)))) {
    if (event.type === "refused") console.warn(event.message);
    if (event.type === "fired") console.log(`round ${event.round}: ${event.color} fires ${event.weapon}`);
  }
}

for (const { color, fighters } of game.standings()) console.log(`${color}: ${fighters} fighters`);
