import { describe, expect, test } from "vitest";
import { BOT_KINDS, createBot, createGame, createLevel, seatBots } from "../../../dist/index.js";
import { DEFAULT_LINEUP } from "../../../dist/liquid/level/lineup.js";
import { botsOf, NODE, openLevel, play, playOn } from "./arena.js";

const level = openLevel();
const setsOf = (commands, cursor = "1001") =>
  commands.filter((command) => command.type === "set" && command.cursor === cursor);

/** A view of a game, said to be at some round, that counts the calls of each method. */
function counted(game, round, counts) {
  return new Proxy(game, {
    get(target, name) {
      if (name === "round") return round;
      if (typeof target[name] !== "function") return target[name];
      return (...args) => {
        counts[name] = (counts[name] ?? 0) + 1;
        return target[name](...args);
      };
    },
  });
}

describe.each(BOT_KINDS)("the %s bot", (kind) => {
  const checksumOf = async (seed, options) =>
    (await play(level, botsOf([kind, kind], { seed }), 200, options)).game.checksum();

  test("plays one game for one seed on both backends, and another for another seed", async () => {
    expect(await checksumOf(1, { backend: "js" })).toBe(await checksumOf("1"));
    expect(await checksumOf(2)).not.toBe(await checksumOf(1));
  });

  test("goes on from a copy of the game as if it had played all along", async () => {
    const { game } = await play(level, botsOf([kind, kind], { seed: 1 }), 77);
    expect(playOn(game.clone(), botsOf([kind, kind], { seed: 1 }), 200).game.checksum()).toBe(
      await checksumOf(1),
    );
  });

  test("joins, stays on the map, fires, and is never refused", async () => {
    const { commands, events } = await play(
      openLevel({ "weapon-charge-delay": 1 }),
      botsOf([kind, "random"]),
      600,
    );
    expect(setsOf(commands).filter(({ x, y }) => !(x >= 0 && x < 96 && y >= 0 && y < 64))).toEqual([]);
    expect(events).toContainEqual(expect.objectContaining({ type: "fired", color: "red" }));
    expect(events.filter((event) => event.type === "refused")).toEqual([]);
  });

  test("leaves the game that it reads as it is", async () => {
    const { game } = await play(level, botsOf(["follow", "follow"]), 60);
    const [bot] = botsOf([kind]);
    let given = 0;
    for (; game.round < 160; game.advance()) {
      const before = game.checksum();
      given += bot.act(game).length;
      expect(game.checksum()).toBe(before);
    }
    expect(given).toBeGreaterThan(0);
  });

  test("moves its cursor as fast as its speed allows", async () => {
    const longestStep = async (speed) => {
      const sets = setsOf((await play(level, botsOf([kind, "random"], { speed }), 300)).commands);
      return Math.max(0, ...sets.slice(1).map(({ x, y }, at) => Math.hypot(x - sets[at].x, y - sets[at].y)));
    };
    expect(await longestStep(0)).toBe(0);
    expect(await longestStep(2)).toBeGreaterThan(2 * (await longestStep(0.25)));
  });

  test("still plays when it is shown only every seventh round", async () => {
    const game = await createGame(level);
    const bots = botsOf([kind, "random"]);
    const commands = [];
    while (game.round < 210) {
      const given = game.round % 7 === 0 ? bots.flatMap((bot) => bot.act(game)) : [];
      commands.push(...given);
      game.advance(given);
    }
    expect(setsOf(commands).length).toBeGreaterThan(2);
  });

  test("plays alone, and on a map of a few cells", async () => {
    expect(setsOf((await play(level, botsOf([kind]), 100)).commands)).not.toEqual([]);
    const tiny = createLevel({ width: 1, height: 5, floor: [1, 1, 1, 1, 1] });
    expect((await play(tiny, botsOf([kind, kind]), 100)).game.round).toBe(100);
  });

  test("reads few cells of a large map, and makes no copy of it", async () => {
    const { game } = await play(
      openLevel({ "single-army-size": 5 }, 1200, 900),
      botsOf(["random", "random"]),
      1,
    );
    const [bot] = botsOf([kind]);
    const counts = {};
    for (let round = 1; round <= 40; round++) bot.act(counted(game, round, counts));
    expect(counts.teams).toBeGreaterThan(0);
    expect(counts.teamAt ?? 0).toBeLessThan(40 * 150);
    expect(counts.clone).toBeUndefined();
  });
});

test("follow goes for the weakest opponent", async () => {
  for (const [weak, x, y] of [
    ["green", 86, 57],
    ["blue", 86, 6],
  ]) {
    const game = await createGame(openLevel({ [`team-profile-${weak}-handicap`]: 50 }));
    game.advance([
      `0 ${NODE} REGISTER`,
      ...["red", "green", "blue"].map((color, at) => `0 ${NODE} ADD 100${at + 1} ${color}`),
    ]);
    const [first] = setsOf(playOn(game, botsOf(["follow"], { speed: 100 }), 6).commands);
    expect(Math.hypot(first.x - x, first.y - y)).toBeLessThan(12);
  }
});

test("a higher iq makes an idiot err less, until it plays like follow", async () => {
  const gameOf = async (kind, iq) =>
    (await play(level, [...botsOf([kind], { iq }), botsOf(["random", "random"])[1]], 800)).game.checksum();
  expect(await gameOf("idiot", 200)).toBe(await gameOf("follow", 100));
  expect(await gameOf("idiot", 100)).not.toBe(await gameOf("follow", 100));
  expect(await gameOf("follow", 0)).not.toBe(await gameOf("follow", 100));
});

test("a bot without a colour waits for its cursor", async () => {
  const bot = createBot("random", { node: NODE, cursor: "1001" });
  const { game, commands } = await play(level, [bot], 20);
  expect(commands).toEqual([]);
  game.advance([`20 ${NODE} REGISTER`, `20 ${NODE} ADD 1001 pink`]);
  expect(setsOf(playOn(game, [bot], 40).commands)).not.toEqual([]);
});

test.each([
  ["genius", {}, /unknown bot "genius"/],
  ["follow", { iq: 201 }, /iq must be a whole number from 0 to 200/],
  ["follow", { speed: NaN }, /speed must be a number from 0 to 100/],
  ["follow", { cursor: "1" }, /cursor id must be 4 hex digits/],
  ["follow", { color: "gren" }, /did you mean "green"/],
])("a %s bot with %j is refused with the cause", (kind, options, cause) => {
  expect(() => createBot(kind, { node: NODE, cursor: "1001", ...options })).toThrow(cause);
});

describe("seating a lineup", () => {
  const colorsOf = async (lineup, options) =>
    (await play(level, seatBots(lineup, options), 1)).game.teams().map((team) => team.color);

  test("a bot stands in for the first player, unless people play", async () => {
    expect(await colorsOf(DEFAULT_LINEUP)).toEqual(["red", "green", "blue"]);
    expect(await colorsOf(DEFAULT_LINEUP, { humans: ["green"] })).toEqual(["blue", "yellow"]);
  });

  test("makes two teams even if the map asks for no bots", async () => {
    expect(await colorsOf({ ...DEFAULT_LINEUP, botCount: 0 })).toHaveLength(2);
    expect(await colorsOf({ ...DEFAULT_LINEUP, botCount: 0 }, { humans: ["red"] })).toHaveLength(1);
  });

  test("gives each bot a colour of its own, even if the map repeats one", async () => {
    const bots = DEFAULT_LINEUP.bots.map((bot) => ({ ...bot, color: "red" }));
    expect(await colorsOf({ ...DEFAULT_LINEUP, bots }, { count: 10 })).toHaveLength(10);
  });

  test("refuses more bots than there are free colours", () => {
    expect(() => seatBots(DEFAULT_LINEUP, { humans: ["red"], count: 10 })).toThrow(/from 0 to 9, not 10/);
  });
});
