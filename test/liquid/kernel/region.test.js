import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { COLORS, createGame, regionOf, wrapPoint } from "../../../dist/index.js";
import { createIdleGame, restoreState, stateBytes } from "../../../dist/liquid/kernel/internal.js";
import { createArbitraries } from "../../../dist/liquid/testing/index.js";
import * as support from "./support.js";

const { fighters, forAllColors, openLevel, picture, play, range, sameBytes, sizes, stage, start, teamOf } =
  support;
const ALL = { x: 0, y: 0, width: 1000, height: 1000 };
const duel = (art, rules) => stage(art, { red: [0, 0], green: [0, 0] }, { rules });

describe("the operations", () => {
  test("add fills free floor, from the middle if it may not fill all", async () => {
    const game = await duel("R.... ..#.. ....G");
    const region = regionOf(game, { x: 2, y: 1, radius: 1 });
    expect(region.add("red", { most: 3, health: 7 })).toEqual({ fighters: 3, events: [] });
    expect(picture(game)).toBe("R.R.. .R#R. ....G");
    expect(game.healthAt(2, 0)).toBe(7);
    expect(region.add("green").fighters).toBe(1);
    expect(region.count()).toMatchObject({ red: 3, green: 1, blue: 0 });
    expect(sizes(game)).toEqual([4, 2]);
  });

  test("remove and convert take the fighters that the filter names", async () => {
    const game = await duel("RRrGGG");
    const region = regionOf(game, { x: 1, y: 0, width: 4, height: 1 });
    expect(region.convert("green", { most: 1 }).fighters).toBe(1);
    expect([picture(game), game.healthAt(2, 0)]).toEqual(["RRGGGG", 1000]);
    expect(region.remove({ except: "red", most: 2 }).fighters).toBe(2);
    expect(region.remove({ color: "red" }).fighters).toBe(1);
    expect([picture(game), sizes(game)]).toEqual(["R...GG", [1, 2]]);
  });

  test("wound and heal keep health from 1 to full", async () => {
    const game = await duel("RrG");
    const health = () => fighters(game).map((fighter) => fighter.health);
    expect(regionOf(game, ALL).wound(4000, { color: "red" }).fighters).toBe(2);
    expect(health()).toEqual([6000, 1, 10_000]);
    expect(regionOf(game, ALL).heal(5000).fighters).toBe(2);
    expect(health()).toEqual([10_000, 5001, 10_000]);
  });

  test("a team that is not playing gets no fighters", async () => {
    const game = await duel("R.G");
    expect([regionOf(game, ALL).add("blue").fighters, regionOf(game, ALL).convert("blue").fighters]).toEqual([
      0, 0,
    ]);
  });

  test("taking a team's last fighter ends the game, which then stands still", async () => {
    const game = await duel("R.G", { "respawn-team": 0 });
    const { round, roundsLeft } = game;
    expect(regionOf(game, ALL).convert("red").events).toEqual([
      { round: round - 1, type: "eliminated", color: "green" },
      { round: round - 1, type: "over", reason: "last-team", winner: "red" },
    ]);
    expect([game.round, game.roundsLeft, game.winner]).toEqual([round, roundsLeft, "red"]);
    expect(regionOf(game, ALL).remove().fighters).toBe(0);
  });

  test("with respawn, the team pays its frags and comes back", async () => {
    const game = await duel("RRRR.G", { "respawn-team": 1, "respawn-delay": 1, "frags-mode": 0 });
    regionOf(game, ALL).remove({ color: "green" });
    expect(teamOf(game, "green")).toMatchObject({ status: "waiting", frags: -1 });
    expect(play(game, game.level.rules["rounds-per-sec"])).toMatchObject([{ type: "respawned" }]);
  });

  test.each([
    [(game) => regionOf(game, { x: 0.5, y: 0, radius: 1 }), "the region's x must be a whole number"],
    [(game) => regionOf(game, { x: 0, y: 0, width: 1 }), "the region's height"],
    [(game) => regionOf(game, { x: 0, y: 0, raduis: 1 }), "radius"],
    [(game) => regionOf(game, { ...ALL, z: 1 }), "the region's z"],
    [(game) => regionOf(game, null), "must be an object"],
    [(game) => regionOf(game, ALL).add("reed"), "unknown colour"],
    [(game) => regionOf(game, ALL).add("red", { health: 0 }), "health must be"],
    [(game) => regionOf(game, ALL).remove({ colour: "red" }), "unknown option"],
    [(game) => regionOf(game, ALL).remove({ most: -1 }), "most must be"],
    [(game) => regionOf(game, ALL).wound(NaN), "the amount must be"],
  ])("bad argument %# is named, and changes nothing", async (call, message) => {
    const game = await duel("R.G");
    const checksum = game.checksum();
    expect(() => call(game)).toThrow(message);
    expect(game.checksum()).toBe(checksum);
  });
});

const place = fc.record({ x: fc.integer({ min: -9, max: 25 }), y: fc.integer({ min: -9, max: 15 }) });
const size = fc.oneof(
  fc.record({ radius: fc.nat(20) }),
  fc.record({ width: fc.nat(40), height: fc.nat(40) }),
);
const shapes = fc.tuple(place, size).map(([at, extent]) => ({ ...at, ...extent }));

test("a shape covers each of its cells once, however the edges wrap", async () => {
  const polarity = fc.constantFrom(-1, 0, 1);
  const property = fc.asyncProperty(
    shapes,
    polarity,
    polarity,
    fc.constantFrom(0, 1, undefined),
    async (shape, px, py, z) => {
      const game = await start(openLevel(7, 5, { "x-polarity": px, "y-polarity": py }, { depth: 2 }), [
        "red",
      ]);
      regionOf(game, { x: 0, y: 0, width: 7, height: 5 }).add("red");
      const { radius = 0, width = 2 * radius + 1, height = 2 * radius + 1 } = shape;
      const covered = range(width * height)
        .map((at) => ({ x: shape.x - radius + (at % width), y: shape.y - radius + Math.floor(at / width) }))
        .filter(({ x, y }) => "width" in shape || (x - shape.x) ** 2 + (y - shape.y) ** 2 <= radius ** 2)
        .filter(({ x, y }) => (px !== 0 || (x >= 0 && x < 7)) && (py !== 0 || (y >= 0 && y < 5)))
        .map((point) => wrapPoint(game.level, point))
        .flatMap(({ x, y }) => (z === undefined ? [0, 1] : [z]).map((layer) => `${x},${y},${layer},9999`));
      regionOf(game, { ...shape, z }).wound(1);
      const hurt = fighters(game).filter(({ health }) => health < 10_000);
      expect(new Set(hurt.map((one) => `${one.x},${one.y},${one.z},${one.health}`))).toEqual(
        new Set(covered),
      );
    },
  );
  await fc.assert(property, { numRuns: 150, seed: 1 });
});

test(
  "any operations in any match leave sound states, alike on both backends",
  { timeout: 120_000 },
  async () => {
    const rules = {
      ...forAllColors("weapon-mode", 2),
      "use-team-profiles": 1,
      "highest-weapon-allowed": 19,
      "rounds-per-sec": 2,
      "weapon-charge-delay": 1,
      "moves-per-round": 2,
      "total-time": 900,
    };
    const operation = fc.record({
      name: fc.constantFrom("add", "add", "remove", "convert", "wound", "heal"),
      shape: shapes,
      team: fc.nat(9),
      amount: fc.nat(10_000),
      most: fc.option(fc.nat(30), { nil: undefined }),
    });
    const matches = createArbitraries(fc).match({ maxWidth: 18, maxHeight: 8, maxDepth: 3, rules });
    const seen = new Set();
    const operate = (game, { name, shape, team, amount, most }) => {
      const color = game.teams()[team % game.teams().length]?.color ?? COLORS[team];
      const first = { add: [color], convert: [color], remove: [] }[name] ?? [amount];
      return regionOf(game, shape)[name](...first, { most });
    };
    const property = fc.asyncProperty(
      matches,
      fc.array(operation, { minLength: 9 }),
      async (match, operations) => {
        const { level, seed, rounds, commands } = match;
        const plain = await createGame(level, { seed, backend: "js" });
        const wasm = await createIdleGame(level, { seed, backend: "wasm" });
        const judge = await createIdleGame(level);
        while (plain.round < rounds) {
          const due = commands.filter((command) => command.round === plain.round);
          expect(wasm.advance(due)).toEqual(plain.advance(due));
          const next = operations[plain.round % operations.length];
          const change = operate(plain, next);
          expect(operate(wasm, next)).toEqual(change);
          expect(sameBytes(plain, wasm)).toBe(true);
          restoreState(judge, stateBytes(plain).slice());
          if (change.fighters > 0) seen.add(next.name);
          for (const { type } of change.events) seen.add(type);
        }
      },
    );
    const numRuns = Number(process.env.PROPERTY_RUNS ?? 60);
    await fc.assert(property, { numRuns, seed: Number(process.env.PROPERTY_SEED ?? 1), endOnFailure: true });
    expect([...seen].sort()).toEqual([
      "add",
      "convert",
      "eliminated",
      "heal",
      "over",
      "remove",
      "respawned",
      "wound",
    ]);
  },
);
