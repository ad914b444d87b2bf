import fc from "fast-check";
import { expect, test } from "vitest";
import { checkInteger, clamp, scale, squareRoot } from "../../dist/base/integers.js";
import { createRandom, resumeRandom } from "../../dist/base/random.js";

const draw = (random, count = 8, limit = 2 ** 32) => Array.from({ length: count }, () => random.below(limit));

test("clamp keeps a value within both ends", () => {
  expect([-5, 2, 9].map((value) => clamp(value, 0, 4))).toEqual([0, 2, 4]);
});

test("scale is exact on both sides of 2^53", () => {
  const exact = (value, times, extra) =>
    scale(value, times, times + extra) === Number((BigInt(value) * BigInt(times)) / BigInt(times + extra));
  const word = fc.oneof(fc.nat(1000), fc.nat());
  fc.assert(fc.property(word, word, fc.integer({ min: 1 }), exact), { seed: 1, numRuns: 2000 });
});

test("squareRoot rounds down, at and just below each square", () => {
  for (const root of [1, 2, 3, 4, 255, 46_341, 30_000_001]) {
    expect([squareRoot(root * root - 1), squareRoot(root * root)]).toEqual([root - 1, root]);
  }
});

test.each([1.5, NaN, "3", null, -1, 11, 3n])("checkInteger refuses %s and names the argument", (value) => {
  expect(() => checkInteger("size", value, 0, 10)).toThrow(/^size must be a whole number from 0 to 10, not /);
});

test("checkInteger turns -0 into 0, so that equal inputs print alike", () => {
  expect(checkInteger("size", -0, 0, 10)).toBe(0);
});

test("a seed decides the sequence, whether given as a number or as text", () => {
  expect(draw(createRandom(42))).toEqual(draw(createRandom("42")));
  expect(draw(createRandom(42))).not.toEqual(draw(createRandom(43)));
});

test("a saved generator goes on where it was", () => {
  const random = createRandom("a");
  draw(random);
  expect(draw(resumeRandom(Int32Array.from(random.save())))).toEqual(draw(random));
});

test("below gives each value about equally often", () => {
  const counts = Array(6).fill(0);
  for (const value of draw(createRandom("dice"), 6000, 6)) counts[value]++;
  expect(counts.map((count) => Math.abs(count - 1000) < 100)).toEqual(Array(6).fill(true));
});
