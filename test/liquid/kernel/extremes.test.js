import { expect, test } from "vitest";
import { createRandom } from "../../../dist/base/random.js";
import { COLORS, createGame, createLevel } from "../../../dist/index.js";
import { gradientAt, restoreState, stateBytes } from "../../../dist/liquid/kernel/internal.js";
import { CLOCK, ROUND, SWEEPS, TEAM_FRAGS, teamRecord } from "../../../dist/liquid/kernel/state/layout.js";
import { add, BACKENDS, defeat, deploy, fighters, forAllColors, ofType, openLevel, play } from "./support.js";
import { range, register, ring, roundsUntil, set, sizes, start, sum } from "./support.js";

const ARMED = { ...forAllColors("weapon-mode", 2), "rounds-per-sec": 2, "weapon-charge-delay": 1 };

/** Fails unless a game's state is one that a peer would accept. */
const expectSound = (game) => restoreState(game.clone(), stateBytes(game).slice());

function setWords(game, values) {
  const words = new Int32Array(stateBytes(game).slice().buffer);
  for (const [index, value] of Object.entries(values)) words[index] = value;
  restoreState(game, new Uint8Array(words.buffer));
}

test.each([1, 2, 3, 5])("on %i floor cells, as many teams join, fight and fire", async (cells) => {
  const level = openLevel(cells, 1, {
    ...ARMED,
    "fighter-attack": 4000,
    "respawn-delay": 0,
    "x-polarity": -1,
  });
  const games = await Promise.all(BACKENDS.map((backend) => start(level, COLORS, { backend })));
  expect(sizes(games[0])).toHaveLength(cells);
  for (let round = 0; round < 300; round++) {
    const commands = COLORS.slice(0, cells).map((color, team) => set(color, round + team, 0, { fire: true }));
    for (const game of games) game.advance(commands);
    expect(fighters(games[0])).toHaveLength(sum(sizes(games[0])));
    expectSound(games[0]);
  }
  expect(games[0].checksum()).toBe(games[1].checksum());
});

test("a way of over 100,000 cells is found, measured and followed", async () => {
  const [width, height] = [4001, 51];
  const isFloor = (x, y) => y % 2 === 0 || x === (y % 4 === 1 ? width - 1 : 0);
  const floor = new Uint8Array(width * height).map((_, cell) =>
    isFloor(cell % width, Math.floor(cell / width)),
  );
  const rules = { "use-team-profiles": 0, "single-army-size": 1, "start-red-x": 0, "start-red-y": 0 };
  const game = await start(createLevel({ width, height, floor, rules }), ["red"]);
  expect(roundsUntil(game, () => game.directionAt("red", 0, height - 1) !== null)).toBeLessThan(50);
  let [x, y, steps] = [0, height - 1, 0];
  for (; x + y > 0 && steps < floor.length; steps++) {
    const { dx, dy } = game.directionAt("red", x, y);
    [x, y] = [x + dx, y + dy];
  }
  expect([x, y, steps]).toEqual([0, 0, 104_000]);
  expect(gradientAt(game, 0, 0, height - 1, 0) / 12 / steps).toBeCloseTo(1, 2);
  deploy(game, [{ color: "red", x: 0, y: height - 1 }]);
  play(game, 10);
  expect(fighters(game)).toMatchObject([{ x: 20, y: height - 1 }]);
});

test("a million rounds of battle on a tiny map overflow nothing", async () => {
  const rules = { ...ARMED, "total-time": 864_000, "moves-per-round": 1, "single-army-size": 50 };
  const level = openLevel(4, 3, {
    ...rules,
    "fighter-attack": 2500,
    "frags-to-distribute": 1000,
    "frags-mode": 3,
  });
  const colors = ["red", "green", "blue"];
  const game = await start(level, colors);
  const plain = await createGame(level, { backend: "js" });
  const random = createRandom("million");
  let deaths = 0;
  while (game.round <= 1_000_000) {
    const commands = colors.map((color) => set(color, random.below(4), random.below(3), { fire: true }));
    restoreState(plain, stateBytes(game).slice());
    const events = play(game, 1000, commands);
    deaths += ofType(events, "eliminated").length;
    if (game.round % 50_000 !== 1) continue;
    expect(play(plain, 1000, commands)).toEqual(events);
    expect(plain.checksum()).toBe(game.checksum());
  }
  expect(deaths).toBeGreaterThan(1000);
  expect(sum(game.teams().map(({ frags }) => frags)) % 1000).toBe(0);
  expect(game).toMatchObject({ over: false, roundsLeft: 2 * 864_000 - game.round });
  expect(game.history().at(-1).round).toBe(999_424);
});

test.each(BACKENDS)(
  "on %s the counters of a game pass 2^31 sweeps and stop at the last round",
  async (backend) => {
    const game = await start(openLevel(9, 9, { "moves-per-round": 50 }), ["red", "green"], { backend });
    setWords(game, { [ROUND]: 2 ** 31 - 11, [SWEEPS]: 2 ** 31 - 100, [CLOCK]: 5 });
    play(game, 10, [set("red", 8, 8)]);
    expectSound(game);
    expect(game.history()).toHaveLength(82);
    expect(() => game.advance()).toThrow(expect.objectContaining({ code: "too-large" }));
  },
);

test("frags stop at two thousand million either side of 0", async () => {
  const game = await ring(["red", "green"]);
  setWords(game, {
    [teamRecord(0) + TEAM_FRAGS]: -1_999_999_990,
    [teamRecord(1) + TEAM_FRAGS]: 1_999_999_990,
  });
  defeat(game, "red", "green");
  expect(game.teams().map(({ frags }) => frags)).toEqual([-2e9, 2e9]);
});

test("thousands of games and clones on levels of many sizes take turns without mixing", async () => {
  const ROUNDS = 12;
  const commandsAt = (round) =>
    round === 0
      ? [register(), add("red"), add("green")]
      : [add(COLORS[round % 10]), set("red", round, 3, { fire: true })];
  const levels = range(9).map((size) =>
    openLevel(3 + 5 * size, 20 - 2 * size, ARMED, { depth: 1 + (size % 2) }),
  );
  const expected = [];
  for (const level of levels) {
    const game = await createGame(level, { backend: "js" });
    expected.push(range(ROUNDS).map((round) => (game.advance(commandsAt(round)), game.checksum())));
  }

  const random = createRandom("turns");
  const games = [];
  const fresh = (kind) => createGame(random.below(20) ? levels[kind] : structuredClone(levels[kind]));
  for (let turn = 0; turn < 8000; turn++) {
    const [slot, kind] = [random.below(60), random.below(levels.length)];
    const other = games[random.below(60)];
    if (other && turn % 3 === 0) games[slot] = { kind: other.kind, game: other.game.clone() };
    if (!games[slot] || games[slot].game.round === ROUNDS || turn % 8 === 1) {
      games[slot] = { kind, game: await fresh(kind) };
    }
    const { game, kind: played } = games[slot];
    const round = game.round;
    game.advance(commandsAt(round));
    expect(game.checksum()).toBe(expected[played][round]);
  }
});

test("two thousand clones stay alive at once, each with its own future", async () => {
  const game = await start(openLevel(50, 40), ["red"]);
  const clones = range(2000).map(() => game.clone());
  clones.forEach((clone, index) => clone.advance([set("red", index % 50, Math.floor(index / 50))]));
  expect(clones.map((clone) => clone.cursors()[0]).map(({ x, y }) => y * 50 + x)).toEqual(range(2000));
  expect(new Set(clones.map((clone) => clone.checksum())).size).toBe(2000);
});
