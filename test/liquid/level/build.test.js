import { createHash } from "node:crypto";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { generateLevel, levelFromAscii } from "../../../dist/liquid/loader/index.js";
import { fault, stepsBetween } from "../loader/helpers.js";

const KINDS = ["caves", "maze", "arena"];

describe("levelFromAscii", () => {
  test("each character becomes its cell, whatever the indentation and line ends", () => {
    const level = levelFromAscii("\r\n    #~*!+\r\n\t. ^>v\r\n  <...#  \r\n");
    const at = (kind) =>
      [...level.terrain[kind]].flatMap((value, cell) => (value ? [`${cell}:${value}`] : []));
    expect([level.width, level.height, level.floor.join("")]).toEqual([5, 3, "011111111111110"]);
    expect(["glue", "boost", "danger", "medicine"].flatMap(at)).toEqual(["1:255", "2:255", "3:255", "4:255"]);
    expect(at("oneWay")).toEqual(["7:1", "8:2", "9:4", "10:8"]);
  });

  test("scale and layers multiply the cells", () => {
    const level = levelFromAscii([".#", "~."], { scale: 2 });
    expect([level.depth, level.floor.join(""), level.terrain.glue.join()]).toEqual([
      2,
      "1100110011111111",
      "255,255,0,0,255,255,0,0",
    ]);
  });

  test("digits mark the starts, and the caller's rules win", () => {
    const { rules } = levelFromAscii("0....\n....2", { rules: { "start-blue-y": 1 } });
    expect(rules).toMatchObject({
      "start-red-x": 10,
      "start-red-y": 25,
      "start-blue-x": 90,
      "start-blue-y": 1,
    });
  });

  test("cut-off floor is reported", () => {
    const warnings = [];
    expect(levelFromAscii(".#..", { onWarning: (message) => warnings.push(message) }).freeCells).toBe(2);
    expect(warnings).toHaveLength(1);
  });

  test.each([
    ["..\n.x", "bad-level", /row 2 has "x"/],
    ["..\n...", "bad-level", /row 2 has 3 characters, and the first has 2/],
    [["..", "..\n.."], "bad-level", /layer 2 has 2 rows/],
    [" \n", "bad-level", /empty/],
    ["##", "bad-level", /all wall/],
    [7, "bad-argument", /string/],
  ])("%j is refused", (art, code, message) => {
    expect(() => levelFromAscii(art)).toThrow(fault(code, message));
  });
});

describe("generateLevel", () => {
  test.each(KINDS)("%s gives the floor it has always given for a seed, and another for another", (kind) => {
    const digest = (seed) =>
      createHash("sha256").update(generateLevel(kind, { seed }).floor).digest("hex").slice(0, 12);
    expect(digest(42)).toBe({ caves: "5c43c3b67dce", maze: "b79bcc84a749", arena: "25185f029158" }[kind]);
    expect(digest("42")).toBe(digest(42));
    expect(digest(43)).not.toBe(digest(42));
  });

  test.each(KINDS)("%s of any size is roomy, walled in, and reaches all four corners", (kind) => {
    const side = fc.integer({ min: 16, max: 120 });
    const property = fc.property(side, side, fc.nat(), fc.nat(), (width, height, seed, pick) => {
      const passage = 2 + (pick % ((Math.min(width, height) >> 2) - 1));
      const level = generateLevel(kind, { width, height, seed, passage });
      const cells = [...level.floor.keys()]
        .filter((cell) => level.floor[cell])
        .map((cell) => [cell % width, Math.floor(cell / width)]);
      expect(cells.length / (width * height)).toBeGreaterThan(0.15);
      expect(cells.some(([x, y]) => x === 0 || y === 0 || x === width - 1 || y === height - 1)).toBe(false);
      for (const [cornerX, cornerY] of [
        [0, 0],
        [width, 0],
        [0, height],
        [width, height],
      ]) {
        const near = cells.find(
          ([x, y]) => Math.abs(x - cornerX) <= width / 4 && Math.abs(y - cornerY) <= height / 4,
        );
        expect(stepsBetween(level, cells[0], near)).toBeGreaterThanOrEqual(0);
      }
    });
    fc.assert(property, { seed: 6, numRuns: 60 });
  });

  test("an arena is the same mirrored either way", () => {
    for (const [width, height] of [
      [120, 90],
      [101, 77],
    ]) {
      const { floor, freeCells } = generateLevel("arena", { width, height, seed: width });
      expect(freeCells).toBeLessThan((width - 2) * (height - 2));
      expect(floor.every((value, cell) => value === floor[cell - 2 * (cell % width) + width - 1])).toBe(true);
      expect(floor.toReversed()).toEqual(floor);
    }
  });

  test("bad arguments are refused before anything is drawn", () => {
    expect(() => generateLevel("cave")).toThrow(fault("bad-argument", /did you mean "caves"/));
    expect(() => generateLevel("maze", { width: 3 })).toThrow(fault("bad-argument", /width/));
    expect(() => generateLevel("maze", { passage: 100 })).toThrow(
      fault("bad-argument", /passage .* 2 to 60/),
    );
    expect(() => generateLevel("maze", { seed: {} })).toThrow(fault("bad-argument", /seed/));
    expect(() => generateLevel("maze", { width: 1e6, height: 1e6 })).toThrow(fault("too-large", /limit/));
  });
});
