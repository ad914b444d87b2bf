import fc from "fast-check";
import { build } from "esbuild";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { createGame, loadLevel, parseCommand, RULES } from "../../../dist/index.js";
import { createArbitraries, syncTest } from "../../../dist/liquid/testing/index.js";
import { refusal } from "../formats/helpers.js";
import { missingFrom } from "../../golden/coverage.js";

const arbitraries = createArbitraries(fc);
const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 1, numRuns });

describe("the arbitraries", () => {
  it("give matches that pass the sync test", async () => {
    const property = fc.asyncProperty(arbitraries.match(), async (match) => {
      expect((await syncTest(match)).rounds).toBe(40);
    });
    await fc.assert(property, { seed: 1, numRuns: 12 });
  });

  it("reach every weapon, terrain, polarity and event, every depth, and several refusals", async () => {
    const played = [];
    for (const { level, seed, rounds, commands } of sample(arbitraries.match(), 200)) {
      const game = await createGame(level, { seed });
      const events = [];
      while (game.round < rounds)
        events.push(...game.advance(commands.filter(({ round }) => round === game.round)));
      played.push({ level, events });
    }
    expect(missingFrom(played)).toEqual([]);
    expect(new Set(played.map(({ level }) => level.depth)).size).toBe(7);
    expect(new Set(played.map(({ level }) => level.width % 16)).size).toBe(16);
    const refused = played.flatMap(({ events }) => events.filter(({ type }) => type === "refused"));
    expect(new Set(refused.map(({ reason }) => reason)).size).toBeGreaterThan(6);
  });

  it("reach both ends of every rule", () => {
    const all = sample(arbitraries.rules(), 1000);
    const reaches = (key, value) => all.some((rules) => rules[key] === value);
    const missed = Object.entries(RULES).filter(
      ([key, { min, max }]) => !reaches(key, min) || !reaches(key, max),
    );
    expect(missed).toEqual([]);
  });

  it("keep to their options", () => {
    const options = { maxWidth: 5, maxHeight: 3, maxDepth: 1, rounds: 7, rules: { "rounds-per-sec": 33 } };
    for (const { level, commands } of sample(arbitraries.match(options), 30)) {
      expect([level.width <= 5, level.height <= 3, level.depth, level.rules["rounds-per-sec"]]).toEqual([
        true,
        true,
        1,
        33,
      ]);
      expect(commands.filter(({ round }) => round >= 7)).toEqual([]);
    }
    expect(() => arbitraries.level({ maxDepth: 8 })).toThrow(refusal("bad-argument", "maxDepth"));
    expect(() => arbitraries.rules({ "total-tim": 10 })).toThrow(refusal("bad-rule"));
    expect(() => createArbitraries()).toThrow(refusal("bad-argument", "fast-check"));
  });

  it("shrink a failing match to a small one, and print it so that it can be played again", () => {
    const property = fc.property(
      arbitraries.match(),
      ({ commands }) => !commands.some(({ type }) => type === "remove"),
    );
    const [match] = fc.check(property, { seed: 1 }).counterexample;
    expect(match.commands.length).toBeLessThanOrEqual(5);
    const printed = JSON.parse(fc.stringify(match));
    expect(loadLevel(printed.level)).toEqual(match.level);
    expect(printed.commands.map((text) => parseCommand(text))).toEqual(match.commands);
  });
});

it("loads without fast-check", async () => {
  const entry = fileURLToPath(new URL("../../../dist/liquid/testing/index.js", import.meta.url));
  const { metafile } = await build({ entryPoints: [entry], bundle: true, write: false, metafile: true });
  const inputs = Object.keys(metafile.inputs);
  expect(inputs.some((file) => file.includes("node_modules/fflate"))).toBe(true);
  expect(inputs.filter((file) => file.includes("node_modules/fast-check"))).toEqual([]);
});
