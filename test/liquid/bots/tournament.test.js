import { expect, test } from "vitest";
import { botsOf, openLevel, play } from "./arena.js";

const GAMES = 14;
const ROUNDS = 600;
/** Two equal bots would win this many of the games, or more, less than once in a hundred tournaments. */
const CLEAR_WIN = 12;
const level = openLevel({ "use-team-profiles": 0, "respawn-team": 0 });

/** The games that `kind` wins against `rival`. They swap sides and colours after each. */
async function winsOf(kind, rival) {
  let wins = 0;
  for (let seed = 0; seed < GAMES; seed++) {
    const side = seed % 2;
    const { game } = await play(level, botsOf(side ? [rival, kind] : [kind, rival], { seed }), ROUNDS, {
      seed,
    });
    const teams = game.teams();
    if (teams[side].fighters > teams[1 - side].fighters) wins++;
  }
  return wins;
}

test.each(["follow", "brute"])("%s beats random in a seeded tournament", async (kind) => {
  expect(await winsOf(kind, "random")).toBeGreaterThanOrEqual(CLEAR_WIN);
});
