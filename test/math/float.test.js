import { describe, expect, it } from "vitest";
import * as math from "../../dist/math/index.js";
import { drawInputs, edgeInputs, FUNCTIONS } from "./inputs.js";
import { errorInUlp } from "./reference.js";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 140);
/** The double that is nearest to a multiple of π/2, and others that are close. */
const HARD_ANGLES = [6381956970095103 * Number(2n ** 797n), 45.553093477052, Math.PI, 1e22, Number.MAX_VALUE];
const HARD = {
  ...Object.fromEntries(["sin", "cos", "tan"].map((name) => [name, HARD_ANGLES.map((x) => [x])])),
  exp: [[709.782712893384], [709.7827128933841], [-745.1332191019411], [-745.1332191019412]],
  pow: [
    [1 + Number.EPSILON, 3e18],
    [1 - Number.EPSILON / 2, 6e18],
    [Number.MAX_VALUE, 1],
    [Number.MAX_VALUE, -1],
    [10, 308],
    [10, -323],
  ],
  hypot: [[1.2e308, 1.2e308], [1.3e308, 1.3e308], [5e-324, 5e-324], Array(500).fill(0.1)],
};

/** Whether a result is the native one, or a few last places from an ordinary native one. */
function agrees(ours, native) {
  if (native === 0 || !Number.isFinite(native)) return Object.is(ours, native);
  return Math.abs(ours - native) <= Math.max(Math.abs(native) * 4 * Number.EPSILON, Number.MIN_VALUE);
}

describe.each(FUNCTIONS)("%s", (name) => {
  const strays = (inputs) => inputs.filter((args) => !agrees(math[name](...args), Math[name](...args)));

  it("is within 2 ulp of the true value", () => {
    for (const args of [...(HARD[name] ?? []), ...drawInputs(name, RUNS)]) {
      expect(errorInUlp(name, args, math[name](...args)), `${name}(${args})`).toBeLessThan(2);
    }
  });

  it("treats NaN, infinities, zeros and the ends of its domain as Math does", () => {
    expect(strays(edgeInputs(name))).toEqual([]);
  });

  it("converts what is not a number as Math does", () => {
    const values = [undefined, null, true, "0.25", "3", "-0", "text"];
    expect(strays([[], ...values.flatMap((x) => values.map((y) => [x, y]))])).toEqual([]);
  });

  it("stays near Math's on many more arguments", () => {
    // Some versions of V8 lose bits of a steep power.
    const inputs = [...drawInputs(name, 20_000)].filter((args) => name !== "pow" || Math.abs(args[1]) < 400);
    expect(strays(inputs)).toEqual([]);
  });
});

it("measures an error of a known size", () => {
  expect(errorInUlp("cbrt", [8], 2 + 6 * Number.EPSILON)).toBeCloseTo(3);
  expect(errorInUlp("sin", [5e-324], 2e-323)).toBeCloseTo(3);
});

it("gives whole results exactly", () => {
  for (let exponent = -1074, power = Number.MIN_VALUE; exponent < 1024; exponent++, power *= 2) {
    expect([math.pow(2, exponent), math.log2(power)]).toEqual([power, exponent]);
  }
  for (let base = 2; base < 200; base++) {
    for (let exponent = 1, power = base; power < 9e15; exponent++, power *= base) {
      expect(math.pow(-base, exponent)).toBe(exponent % 2 ? -power : power);
    }
    expect(math.cbrt(-base * base * base)).toBe(-base);
    expect(math.hypot(base * base - 1, 2 * base)).toBe(base * base + 1);
  }
  expect([math.exp(0), math.log(1), math.cos(0), math.hypot(2, 3, 6), math.hypot(-7)]).toEqual([
    1, 0, 1, 7, 7,
  ]);
});

it("gives Math's constants where it should", () => {
  const { PI, E } = Math;
  const halves = [math.atan2(0, -1), math.acos(-1), 2 * math.asin(1), 2 * math.acos(0), 2 * math.atan2(1, 0)];
  expect([...halves, 4 * math.atan(1), 4 * math.atan2(3, 3)]).toEqual(Array(7).fill(PI));
  expect([math.sin(PI / 2), math.cos(PI), math.log(E), math.exp(1)]).toEqual([1, -1, 1, E]);
});
