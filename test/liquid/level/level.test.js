import { describe, expect, test } from "vitest";
import { COLORS, createLevel, RULES, wrapPoint } from "../../../dist/liquid/level/index.js";
import { fault } from "../loader/helpers.js";

/** A definition from rows of digits, with `/` between rows and a string for each layer. */
function mask(layers, rules) {
  const rows = layers[0].split("/");
  const floor = [...layers.join("").replaceAll("/", "")].map(Number);
  return { width: rows[0].length, height: rows.length, depth: layers.length, floor, rules };
}

describe("createLevel", () => {
  test("it keeps the largest area, not the first, and says what it dropped", () => {
    const warnings = [];
    const level = createLevel(mask(["10110/00011"]), { onWarning: (message) => warnings.push(message) });
    expect(level.floor.join("")).toBe("0011000011");
    expect(warnings).toEqual([expect.stringMatching(/walled up 1 floor cells .*\(4 cells\)/)]);
  });

  test.each([
    ["diagonal neighbours connect", ["10/01"], {}, 2],
    ["closed edges part", ["101"], {}, 1],
    ["a wrapping edge joins", ["101"], { "x-polarity": 1 }, 2],
    ["a wrapping edge does not mirror", ["100/000/000/001"], { "x-polarity": 1 }, 1],
    ["a mirrored x edge joins opposite rows", ["100/000/000/001"], { "x-polarity": -1 }, 2],
    ["a mirrored y edge joins opposite columns", ["1000/0000/0001"], { "y-polarity": -1 }, 2],
    ["stacked cells connect", ["10", "11"], {}, 3],
    ["layers do not connect diagonally", ["10", "01"], {}, 1],
    ["the top and bottom layers are apart", ["1", "0", "1"], {}, 1],
    ["z-polarity joins them", ["1", "0", "1"], { "z-polarity": 1 }, 2],
  ])("%s", (_, layers, rules, freeCells) => {
    expect(createLevel(mask(layers, rules)).freeCells).toBe(freeCells);
  });

  test("the checksum covers shape, floor, terrain and every rule, and nothing else", () => {
    const base = mask(["111/111"]);
    const other = (key) => (RULES[key].default === RULES[key].min ? RULES[key].max : RULES[key].min);
    const variants = [
      base,
      mask(["11/11/11"]),
      mask(["111/110"]),
      ...["glue", "boost", "danger", "medicine", "oneWay"].map((kind) => ({
        ...base,
        terrain: { [kind]: Uint8Array.of(1, 0, 0, 0, 0, 0) },
      })),
      ...Object.keys(RULES).map((key) => ({ ...base, rules: { [key]: other(key) } })),
    ];
    expect(new Set(variants.map((variant) => createLevel(variant).checksum)).size).toBe(variants.length);
    const same = {
      ...base,
      floor: [9, 9, 9, 9, 9, 9],
      terrain: { glue: new Uint8Array(6) },
      rules: { "total-time": 900 },
    };
    expect(createLevel(same).checksum).toBe(createLevel(base).checksum);
  });

  test("it copies what it is given", () => {
    const [floor, glue] = [Uint8Array.of(1, 1), Uint8Array.of(5, 5)];
    const level = createLevel({ width: 2, height: 1, floor, terrain: { glue } });
    floor[0] = glue[0] = 0;
    expect([level.floor[0], level.terrain.glue[0]]).toEqual([1, 5]);
  });

  test.each([
    [{ floor: [0, 0] }, "bad-level", /all wall/],
    [{ floor: [1] }, "bad-level", /floor must have 2 cells, not 1/],
    [{ width: 1.5 }, "bad-level", /width/],
    [{ depth: 8 }, "bad-level", /depth/],
    [{ width: 10_000, height: 10_000 }, "too-large", /10000x10000x1/],
    [{ terrain: { glu: [0, 0] } }, "bad-level", /did you mean "glue"/],
    [{ terrain: { oneWay: [0, 16] } }, "bad-level", /oneWay\[1\]/],
    [{ rules: { "total-tme": 90 } }, "bad-rule", /did you mean "total-time"/],
    [{ rules: { "total-time": 1 } }, "bad-rule", /from 10 to 864000/],
  ])("%j is refused", (change, code, message) => {
    expect(() => createLevel({ ...mask(["11"]), ...change })).toThrow(fault(code, message));
  });
});

describe("wrapPoint", () => {
  const levelWith = (x, y) =>
    createLevel({
      width: 10,
      height: 8,
      floor: Array(80).fill(1),
      rules: { "x-polarity": x, "y-polarity": y },
    });

  test.each([
    [0, 0, [3.25, 2.5], [3.25, 2.5]],
    [0, 0, [-4, 99], [0, 7]],
    [1, 1, [-1, 8.5], [9, 0.5]],
    [1, 0, [32, -3], [2, 0]],
    [-1, 0, [11, 2], [1, 5]],
    [-1, 0, [21, 2], [1, 2]],
    [0, -1, [2, -1], [7, 7]],
    [-1, -1, [10, 8], [9, 7]],
  ])("polarities %i, %i take %j to %j", (xPolarity, yPolarity, [x, y], expected) => {
    expect(Object.values(wrapPoint(levelWith(xPolarity, yPolarity), { x, y }))).toEqual(expected);
  });

  test("a hair's breadth outside still lands on the map", () => {
    expect(wrapPoint(levelWith(1, 1), { x: -1e-20, y: 0 }).x).toBeLessThan(10);
  });

  test("a coordinate that is not finite is refused", () => {
    expect(() => wrapPoint(levelWith(0, 0), { x: NaN, y: 0 })).toThrow(fault("bad-argument", /finite/));
  });
});

describe("the rules table", () => {
  test("it has Liquid War 6's 151 keys, each with a default in its range", () => {
    expect(Object.keys(RULES)).toHaveLength(151);
    for (const { default: value, min, max } of Object.values(RULES))
      expect(min <= value && value <= max && min < max).toBe(true);
  });

  test("no two colours start in the same place", () => {
    const starts = COLORS.map((color) =>
      [RULES[`start-${color}-x`].default, RULES[`start-${color}-y`].default].join(),
    );
    expect(new Set(starts).size).toBe(COLORS.length);
  });
});
