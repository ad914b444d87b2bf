import { isDeepStrictEqual } from "node:util";
import { describe, expect, it } from "vitest";
import * as math from "../../dist/math/index.js";
import { drawFixedInputs, FIXED_FUNCTIONS, MAX, MIN, ONE } from "./fixed-inputs.js";
import { model } from "./fixed-model.js";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 1000);
const { toFixed } = math;
const fixed = (...values) => values.map(toFixed);
const plain = (result) => (result instanceof Int32Array ? [...result] : result);
const badArgument = expect.objectContaining({ code: "bad-argument" });

describe.each(FIXED_FUNCTIONS)("%s", (name) => {
  const call = math[name];
  const [sample] = drawFixedInputs(name, 1);
  const writes = Array.isArray(model(name, sample));

  it("gives the exact result, rounded once, for arrays of both kinds and in place", () => {
    for (const args of drawFixedInputs(name, RUNS)) {
      const right = model(name, args);
      const ways = [
        structuredClone(args),
        args.map((arg) => (Array.isArray(arg) ? Int32Array.from(arg) : arg)),
      ];
      for (let at = 1; writes && at < args.length; at++) {
        const copy = structuredClone(args);
        if (args[at].length === args[0].length) ways.push([copy[at], ...copy.slice(1)]);
      }
      for (const way of ways) {
        const result = call(...way);
        if (!isDeepStrictEqual(plain(result), right))
          expect(plain(result), JSON.stringify(args)).toEqual(right);
        if (writes && result !== null && result !== way[0]) expect.fail("it did not return out");
      }
    }
  });

  it("refuses each bad argument, and writes nothing", () => {
    for (const args of drawFixedInputs(name, 3)) {
      for (const [at, arg] of args.entries()) {
        const numbers = [NaN, "1", 1n, null, ...(name === "toFixed" ? [] : [0.5, MAX + 1])];
        const arrays = [null, 3, "1234", [], Array(5).fill(0), new Float64Array(arg.length)];
        const entries = () => (writes && at === 0 ? [] : numbers.map((bad) => [...arg.slice(1), bad]));
        for (const bad of Array.isArray(arg) ? [...arrays, ...entries()] : numbers) {
          const spoiled = args.map((good, index) => (index === at ? bad : good));
          const before = structuredClone(spoiled);
          expect(() => call(...spoiled), `argument ${at}: ${bad}`).toThrow(badArgument);
          expect(spoiled).toEqual(before);
        }
      }
    }
  });
});

describe("the rules", () => {
  it("rounds halves away from zero, and never gives -0", () => {
    expect([1, -1, 3, -3].map((a) => math.fixedMul(a, ONE / 2))).toEqual([1, -1, 2, -2]);
    expect(fixed(0.49999999999999994 / ONE, -1e-9, -0, Math.PI, 1)).toEqual([
      0,
      0,
      0,
      math.FIXED_PI,
      math.FIXED_ONE,
    ]);
    expect(math.matTranslation(Array(4), [-0])).toEqual([ONE, 0, 0, ONE]);
  });

  it("saturates, also over zero", () => {
    expect([math.fixedAdd(MAX, 1), math.fixedSub(0, MIN), ...fixed(1e9, -Infinity)]).toEqual([
      MAX,
      MAX,
      MAX,
      MIN,
    ]);
    expect([5, -5, 0].map((a) => math.fixedDiv(a, 0))).toEqual([MAX, MIN, 0]);
    expect(math.fixedDiv(5, -0)).toBe(MAX);
  });

  it("loses nothing where large products cancel", () => {
    expect(math.vecDot([MAX, MAX - 1, 1], [MAX - 2, 1 - MAX, ONE / 2])).toBe(0);
    expect(math.vecDot([MAX, MAX - 1, 1], [MAX - 2, 1 - MAX, ONE / 2 + 1])).toBe(1);
  });

  it("rounds a length that is a hair from a half", () => {
    // (k², k) is just under k² + 1/2 long, which a double cannot tell.
    for (const k of [30_001, 40_000, 46_340]) {
      expect([math.vecLength([k * k, k]), math.vecLength([k * k, k, 1])]).toEqual([k * k, k * k + 1]);
    }
  });

  it("tells a singular matrix from one with a tiny determinant", () => {
    const out = [1, 2, 3, 4];
    expect(math.matInverse(out, [1e9, 3e8, 2e9, 6e8])).toBeNull();
    expect(out).toEqual([1, 2, 3, 4]);
    const small = fixed(1 / 1024, 0, 0, 1 / 1024);
    expect(math.matDeterminant(small)).toBe(0);
    expect(math.matInverse(out, small)).toEqual(fixed(1024, 0, 0, 1024));
  });

  it("says what is wrong with an argument", () => {
    expect(() => math.fixedMul(ONE, 0.5)).toThrow(/toFixed.*not 0\.5/);
    expect(() => math.vecDot([1, 2], [1, 2, 3])).toThrow("expected an array of length 2, not 3");
    expect(() => math.matRotation(Array(4), 0, [0, 0, 1])).toThrow("to turn about an axis");
  });
});

describe("transforms", () => {
  const apply = (m, ...point) => math.vecHomogeneous(point, math.matMulVec(point, m, fixed(...point)));

  it("turns x towards y, and applies the right-hand factor first", () => {
    const turn = math.matRotation(Array(9), toFixed(Math.PI / 2));
    const move = math.matTranslation(Array(9), fixed(10, 20));
    expect(apply(math.matMul(move, move, turn), 1, 0, 1)).toEqual(fixed(10, 21, 1));
  });

  it("projects the corners of the view onto those of the cube", () => {
    const ortho = math.matOrtho(Array(16), ...fixed(0, 8, 0, 4, 1, 3));
    expect(apply(ortho, 8, 0, -3, 1)).toEqual(fixed(1, -1, 1, 1));
    const perspective = math.matPerspective(Array(16), ...fixed(Math.PI / 2, 2, 1, 3));
    expect(apply(perspective, 2, -1, -1, 1)).toEqual(fixed(1, -1, -1, 1));
    expect(apply(perspective, -6, 3, -3, 1)).toEqual(fixed(-1, 1, 1, 1));
  });
});
