import { describe, expect, it } from "vitest";
import { createGameRandom, seedWords } from "../../../dist/engine/game/random.js";

const seeded = (seed) => createGameRandom(Int32Array.from(seedWords(seed)));
const draws = (count, draw) => Array.from({ length: count }, draw);

/** Pearson's statistic, for outcomes that should be equally likely. */
function chiSquare(outcomes, kinds) {
  const counts = new Map();
  for (const outcome of outcomes) counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  expect(counts.size).toBe(kinds);
  const expected = outcomes.length / kinds;
  return [...counts.values()].reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0);
}

describe("a game's generator", () => {
  it("is xoshiro128**, as a plain account of it in BigInt gives", () => {
    const word = (value) => BigInt.asUintN(32, value);
    const rotate = (value, by) => word((value << by) | (value >> (32n - by)));
    let [a, b, c, d] = [1n, 2n, 3n, 4n];
    const expected = draws(1000, () => {
      const result = word(rotate(word(b * 5n), 7n) * 9n);
      [a, b, c, d] = [a ^ d ^ b, b ^ c ^ a, c ^ a ^ word(b << 9n), rotate(d ^ b, 11n)];
      return Number(result);
    });
    const { int } = createGameRandom(Int32Array.of(1, 2, 3, 4));
    expect(draws(1000, () => int(2 ** 32))).toEqual(expected);
  });

  it("gives the draws that stored replays depend on", () => {
    const { int, float, pick, shuffle } = seeded(42);
    expect([int(100), float(), pick("abcdef"), shuffle([1, 2, 3, 4, 5])]).toMatchInlineSnapshot(`
      [
        85,
        0.4217043176740678,
        "c",
        [
          3,
          5,
          4,
          1,
          2,
        ],
      ]
    `);
    expect(seedWords("42")).toEqual(seedWords(42));
  });

  // The bounds are those that an even draw passes 999 times in 1,000.
  it("has no bias, even for a limit at which a remainder would favour a third of the results", () => {
    const { int, float, pick, shuffle } = seeded("even");
    expect(
      chiSquare(
        draws(12_000, () => Math.floor(int(3 * 2 ** 30) / 2 ** 30)),
        3,
      ),
    ).toBeLessThan(13.8);
    expect(
      chiSquare(
        draws(12_000, () => Math.floor(float() * 10)),
        10,
      ),
    ).toBeLessThan(27.9);
    expect(
      chiSquare(
        draws(12_000, () => (float() * 2 ** 53) % 8),
        8,
      ),
    ).toBeLessThan(24.3);
    expect(
      chiSquare(
        draws(12_000, () => pick("abcdefg")),
        7,
      ),
    ).toBeLessThan(22.5);
    expect(
      chiSquare(
        draws(24_000, () => shuffle([1, 2, 3, 4]).join("")),
        24,
      ),
    ).toBeLessThan(49.7);
    expect(
      chiSquare(
        draws(6000, (_, seed) => seeded(seed).int(6)),
        6,
      ),
    ).toBeLessThan(20.5);
  });

  it("refuses what cannot be drawn from", () => {
    const { int, pick, shuffle } = seeded(1);
    for (const limit of [0, 1.5, NaN, 2 ** 32 + 1, "6"]) expect(() => int(limit)).toThrow("random.int");
    for (const items of [[], new Set([1]), undefined]) expect(() => pick(items)).toThrow("random.pick");
    for (const items of [new Set([1, 2]), "ab", undefined])
      expect(() => shuffle(items)).toThrow("random.shuffle");
  });
});
