import { describe, expect, test } from "vitest";
import { duels, march, MIRRORS } from "./contests.js";
import { range, sum } from "./support.js";

/** With twice the 200 duels that matter, chance alone reaches 58% once in 500 times, not once in 30. */
const DUELS = 400;
const SEEDS = 4;

const mean = (values) => sum(values) / values.length;

describe("marches", () => {
  test.each([
    [
      "east and west",
      [
        [1, 0],
        [-1, 0],
      ],
    ],
    [
      "north and south",
      [
        [0, 1],
        [0, -1],
      ],
    ],
    [
      "along the diagonals",
      [
        [1, 1],
        [-1, -1],
        [1, -1],
        [-1, 1],
      ],
    ],
  ])("%s go straight and take the same time, within a twentieth", async (_, directions) => {
    const times = [];
    for (const direction of directions) {
      const marches = await Promise.all(range(SEEDS).map((seed) => march(direction, { seed })));
      expect(Math.max(...marches.map(({ veer }) => veer)), `towards ${direction}`).toBeLessThan(2.5);
      times.push(mean(marches.map(({ rounds }) => rounds)));
    }
    expect(Math.max(...times) / Math.min(...times), times.join(", ")).toBeLessThanOrEqual(1.05);
  });
});

test.each(Object.keys(MIRRORS))(
  "in mirror duels between %s, no side or colour wins over 58 in 100",
  async (mirror) => {
    const { decided, firstSide, red } = await duels(DUELS, mirror);
    expect(decided).toBeGreaterThan(200);
    expect(Math.max(firstSide, decided - firstSide) / decided).toBeLessThanOrEqual(0.58);
    expect(Math.max(red, decided - red) / decided).toBeLessThanOrEqual(0.58);
  },
);
