import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createLevel } from "../../../dist/liquid/level/index.js";
import { generateLevel, loadMap } from "../../../dist/liquid/loader/index.js";
import { greaseWalls, resampleFloor } from "../../../dist/liquid/loader/resample.js";
import { greyPng, ROOM, stepsBetween, xml } from "./helpers.js";

const LARGE = greyPng(1600, 1200, (x, y) => (x - 700) ** 2 + (y - 500) ** 2 > 200 ** 2);
const sizeOf = ({ width, height }) => `${width}x${height}`;
const paceOf = ({ rules }) => [rules["moves-per-round"], rules["rounds-per-sec"]];

const polarity = fc.integer({ min: -1, max: 1 });
const noisyLevel = fc
  .record({
    width: fc.integer({ min: 1, max: 45 }),
    height: fc.integer({ min: 1, max: 45 }),
    depth: fc.integer({ min: 1, max: 3 }),
    rules: fc.record({ "x-polarity": polarity, "y-polarity": polarity, "z-polarity": fc.nat(1) }),
    density: fc.integer({ min: 25, max: 90 }),
    seed: fc.integer({ min: 1, max: 1e9 }),
  })
  .map(({ density, seed, ...shape }) => {
    const isFloor = (_, cell) => cell === 0 || (seed = (seed * 48271) % 2147483647) % 100 < density;
    return createLevel({
      ...shape,
      floor: Uint8Array.from({ length: shape.width * shape.height * shape.depth }, isFloor),
    });
  });

function expectConnected(definition) {
  expect(createLevel(definition).floor).toEqual(definition.floor);
}

describe("size", () => {
  test("a 1600x1200 picture plays at 400x300 and 50 rounds a second", async () => {
    const map = await loadMap(LARGE);
    expect([sizeOf(map), paceOf(map), map.warnings]).toEqual(["400x300", [7, 50], []]);
    expect(map.freeCells / 120_000).toBeCloseTo(1 - (Math.PI * 200 ** 2) / 1_920_000, 2);
  });

  test.each([
    [{}, "80x60"],
    [{ width: 40 }, "40x30"],
    [{ height: 90 }, "120x90"],
    [{ width: 200, height: 10 }, "200x10"],
    [{ cells: 1200 }, "40x30"],
    [{ cells: 1199 }, "39x29"],
    [{ cells: 1 }, "1x1"],
    [{ width: 40, force: { resample: false } }, "40x30"],
    [{ force: { "fighter-scale": 0.5 } }, "160x120"],
    [{ force: { "fighter-scale": 0.5, resample: false } }, "80x60"],
    [{ force: { "fighter-scale": 9 } }, "70x53"],
    [{ force: { "min-map-width": 100 } }, "100x75"],
    [{ force: { "min-map-height": 75, "max-map-width": 60 } }, "60x45"],
    [{ force: { "max-map-height": 15 } }, "20x15"],
    [{ force: { "max-map-surface": 1200 } }, "40x30"],
  ])("%j makes an 80x60 picture %s", async (options, size) => {
    expect(sizeOf(await loadMap(ROOM, options))).toBe(size);
  });

  test("a picture that needs no scaling keeps its size and every cell", async () => {
    for (const [width, height] of [
      [281, 240],
      [114, 158],
      [1499, 31],
      [41, 997],
    ]) {
      expect(sizeOf(await loadMap(greyPng(width, height)))).toBe(`${width}x${height}`);
    }
    expect((await loadMap(ROOM)).floor).toEqual((await loadMap(ROOM, { force: { resample: false } })).floor);
  });
});

describe("pace", () => {
  test("moves a second stay within a tenth of the diagonal times speed over 1.414", async () => {
    for (const [width, speed] of [
      [60, 1],
      [80, 0.3],
      [130, 1],
      [200, 1.3],
      [400, 0.4],
    ]) {
      const map = await loadMap(ROOM, { width, force: { speed } });
      const [moves, rate] = paceOf(map);
      expect(Math.abs((moves * rate * 1.414) / (Math.hypot(map.width, map.height) * speed) - 1)).toBeLessThan(
        0.11,
      );
      expect(rate).toBeLessThanOrEqual(50);
    }
  });

  test("the guess replaces the map's pace with a warning, unless it is turned off", async () => {
    const files = { "map.png": ROOM, "rules.xml": xml({ "moves-per-round": 9 }) };
    expect((await loadMap(files)).warnings).toEqual([
      expect.stringMatching(/replaces moves-per-round; set guess/),
    ]);
    expect(paceOf(await loadMap(files, { force: { "guess-moves-per-sec": false } }))).toEqual([9, 50]);
    expect(paceOf(await loadMap(files, { force: { resample: false } }))).toEqual([9, 50]);
  });

  test("a forced pace outranks the guess", async () => {
    expect(paceOf(await loadMap(ROOM, { force: { "moves-per-round": 9 } }))).toEqual([9, 50]);
    expect(paceOf(await loadMap(ROOM, { force: { "rounds-per-sec": 10 } }))).toEqual([7, 10]);
  });
});

describe("shrinking", () => {
  test.each([0, 0.13, 0.5, 1, -0.77])(
    "a wall of the least thickness and slope %d still has to be walked round",
    async (slope) => {
      for (const shift of [0, 1, 2, 3]) {
        const isWall = (x, y) =>
          y < 360 && [y, y + 1].some((row) => x === 300 + shift + Math.round((row - 200) * slope));
        const map = await loadMap(
          greyPng(640, 400, (x, y) => !isWall(x, y)),
          { width: 137 },
        );
        expect(stepsBetween(map, [0, 0], [136, 0])).toBeGreaterThanOrEqual(2 * 75);
      }
    },
  );

  test("a corridor of one pixel survives, even beside a room and where there is another way", async () => {
    const isFloor = (x, y) =>
      x < 60 ||
      x >= 340 ||
      y >= 260 ||
      y === 41 + (x >> 3) ||
      (x >= 70 && x < 330 && y > 43 + (x >> 3) && y < 120);
    const map = await loadMap(
      greyPng(400, 300, (x, y) => isFloor(x, y) || (x === 200 && y >= 120)),
      { width: 80 },
    );
    expect(stepsBetween(map, [5, 9], [75, 17])).toBeLessThan(76);
    expect(stepsBetween(map, [40, 20], [40, 55])).toBeLessThan(40);
    expect(stepsBetween(map, [5, 9], [20, 18])).toBeGreaterThan(60);
  });

  test("a dead end of one pixel survives", async () => {
    const map = await loadMap(
      greyPng(400, 300, (x, y) => x < 100 || (y === 151 && x < 380)),
      { width: 100 },
    );
    expect(stepsBetween(map, [0, 37], [92, 37])).toBe(92);
  });

  test("a thin wall along a wrapping edge still closes it", async () => {
    const files = { "map.png": greyPng(200, 160, (x) => x > 0), "rules.xml": xml({ "x-polarity": 1 }) };
    const { floor } = await loadMap(files, { width: 50 });
    for (let y = 0; y < 40; y++) expect(floor[y * 50] + floor[y * 50 + 49]).toBeLessThan(2);
  });

  test("a maze with walls of one pixel keeps the length of its way through", () => {
    const maze = generateLevel("maze", { width: 401, height: 301, passage: 7, seed: 1 });
    const doubled = { ...maze, width: 802, height: 602 };
    doubled.floor = resampleFloor(maze, maze.floor, doubled);
    const small = { width: 201, height: 151 };
    small.floor = resampleFloor(doubled, doubled.floor, small);
    const ratio = stepsBetween(small, [2, 2], [198, 148]) / stepsBetween(maze, [4, 4], [396, 296]);
    expect(ratio).toBeGreaterThan(0.45);
    expect(ratio).toBeLessThan(0.6);
  });

  test("cut-off floor is dropped with a warning before it can merge", async () => {
    const map = await loadMap(
      greyPng(400, 300, (x) => x !== 101),
      { width: 100 },
    );
    expect(map.warnings).toEqual([expect.stringMatching(/^walled up 30300 floor pixels/)]);
    expect(map.freeCells).toBe(75 * 75);
  });

  test("any connected floor stays connected at any size", () => {
    const side = fc.integer({ min: 1, max: 50 });
    const property = fc.property(noisyLevel, side, side, (level, width, height) => {
      expectConnected({
        ...level,
        width,
        height,
        floor: resampleFloor(level, level.floor, { width, height }),
      });
    });
    fc.assert(property, { seed: 4, numRuns: 600 });
  });
});

describe("wall-grease", () => {
  test("more grease leaves less floor", async () => {
    const floors = [];
    for (const grease of [-3, -1, 0, 1, 3, 5])
      floors.push((await loadMap(ROOM, { force: { "wall-grease": grease } })).freeCells);
    expect(floors).toEqual([...new Set(floors)].sort((a, b) => b - a));
  });

  test("it never opens a thin wall", async () => {
    const map = await loadMap(
      greyPng(80, 60, (x, y) => x !== 40 || y > 50),
      { force: { "wall-grease": -5 } },
    );
    expect(stepsBetween(map, [39, 0], [41, 0])).toBeGreaterThan(95);
  });

  test("it never cuts the floor", () => {
    const property = fc.property(noisyLevel, fc.integer({ min: -5, max: 5 }), (level, grease) => {
      expectConnected({ ...level, floor: greaseWalls(level, level.floor, grease) });
    });
    fc.assert(property, { seed: 5, numRuns: 300 });
  });
});
