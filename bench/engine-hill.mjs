// What rules of one's own cost: the king-of-the-hill example beside plain Liquid War, on the same battle.
import * as engine from "../dist/engine/index.js";
import { createPilot } from "../dist/liquid/pilot/index.js";
import { HILL, hill, map } from "../examples/hill/game.js";

const node = "1001100110011001";
const PLAYERS = ["red", "green", "blue", "yellow"];
const ROUNDS = 600;
const PLAYS = 8;
/** Rounds are timed in stretches, which are long enough to take in the collection of garbage. */
const STRETCH = 50;
/** A pilot learns of each input this many rounds late. */
const DEPTH = 6;

/** Each player aims anew five times a second, all round the hill. */
function aimsAt(round) {
  return PLAYERS.flatMap((_, player) => {
    if ((round + player * 3) % 10 !== 1) return [];
    const [dx, dy] = [7, 11].map(
      (stride) => ((Math.floor((round + player * 3) / 10) * stride + player * 17) % 41) - 20,
    );
    return [{ player, x: HILL.x + dx, y: HILL.y + dy }];
  });
}

function plainCommands(round) {
  const cursorOf = (player) => String(1000 + player);
  const adds = PLAYERS.map((color, player) => ({ type: "add", cursor: cursorOf(player), color }));
  const sets = aimsAt(round).map(({ player, x, y }) => ({ type: "set", cursor: cursorOf(player), x, y }));
  return (round === 0 ? [{ type: "register" }, ...adds] : sets).map((command) => ({
    ...command,
    node,
    round,
  }));
}

function hillCommands(round) {
  if (round === 0) return PLAYERS.map((_, player) => ({ type: "join", node: `${player}`, round }));
  return aimsAt(round).map(({ player, ...value }) => ({ type: "input", node: `${player}`, value, round }));
}

/** Made once, so that making them is not timed. */
const [PLAIN, OWN] = [plainCommands, hillCommands].map((make) =>
  Array.from({ length: ROUNDS }, (_, round) => make(round)),
);

const byHand = (game, script) => ({ play: (round) => void game.advance(script[round]), close() {} });

const byPilot = (pilot, script, draw) => ({
  async play(round) {
    pilot.send(script[round]);
    pilot.commit(round);
    pilot.calibrate(round + DEPTH);
    await pilot.idle();
    draw(pilot.draft());
  },
  close: () => pilot.close(),
});

/** Each makes the plain game and the example, from the example's first state. */
const WAYS = {
  "by hand": async (start) => [byHand(start.parts.war.clone(), PLAIN), byHand(start, OWN)],
  async "in an inline pilot that rolls back"(start) {
    const options = () => ({ threads: false, clock: engine.createVirtualClock() });
    const [plain, own] = [await createPilot(map, options()), await engine.createPilot(hill, options())];
    plain.restore(start.parts.war);
    own.restore(start);
    return [byPilot(plain, PLAIN, (war) => war.round), byPilot(own, OWN, ({ parts }) => parts.war.round)];
  },
};

/** The ms a round of each side. They take turns, and each stretch counts at its quickest of all plays. */
async function timeSides(make) {
  const least = [0, 1].map(() => new Array(ROUNDS / STRETCH).fill(Infinity));
  for (let play = 0; play < PLAYS; play++) {
    const sides = await make(await engine.startGame(hill, { seed: 1 }));
    for (let stretch = 0; stretch < ROUNDS / STRETCH; stretch++) {
      for (const [index, side] of sides.entries()) {
        const before = process.cpuUsage();
        for (let round = 0; round < STRETCH; round++) await side.play(stretch * STRETCH + round);
        const { user, system } = process.cpuUsage(before);
        least[index][stretch] = Math.min(least[index][stretch], (user + system) / 1000);
      }
    }
    for (const side of sides) await side.close();
  }
  return least.map((times) => times.reduce((sum, ms) => sum + ms) / ROUNDS);
}

export default async function run(report) {
  for (const [scenario, make] of Object.entries(WAYS)) {
    const [plain, own] = await timeSides(make);
    const figure = (name, value, unit, target) =>
      report({ name, scenario, value, unit, better: "lower", target });
    figure("processor time a round of plain Liquid War", plain, "ms");
    figure("processor time a round of king of the hill", own, "ms");
    figure("king of the hill against the plain game", own / plain, "x", 1.2);
  }
}
