import fc from "fast-check";
import { expect, test } from "vitest";
import { boardOf } from "../../../dist/liquid/kernel/board/board.js";
import { cellAt, columnOf, rowOf } from "../../../dist/liquid/kernel/board/grid.js";
import { apportion } from "../../../dist/liquid/kernel/play/armies.js";
import { visitOutwards } from "../../../dist/liquid/kernel/play/field.js";
import { openLevel, range, sum } from "./support.js";

test("rings round any cell hold every cell of the map once, each at its rounded distance", () => {
  const side = fc.integer({ min: 1, max: 40 });
  const property = fc.property(
    side,
    side,
    fc.nat(2),
    fc.nat(),
    fc.nat(),
    (width, height, lower, across, down) => {
      const board = boardOf(openLevel(width, height, {}, { depth: lower + 1 }));
      const [x, y] = [across % width, down % height];
      const rings = [];
      visitOutwards(board, cellAt(board, x, y, lower), (ring) => rings.push([...ring]) > 0);
      const floor = range(board.size).filter((cell) => board.walls[cell] === 0);
      expect(rings.flat().sort((a, b) => a - b)).toEqual(floor);
      const distance = (cell) => Math.round(Math.hypot(columnOf(board, cell) - x, rowOf(board, cell) - y));
      expect(rings.every((ring, radius) => ring.every((cell) => distance(cell) === radius))).toBe(true);
    },
  );
  fc.assert(property, { seed: 1 });
});

test("shares add up exactly, and none passes its weight", () => {
  const weights = fc.array(fc.oneof(fc.nat(3), fc.nat(30_000_000)), { minLength: 1, maxLength: 10 });
  const property = fc.property(weights, fc.nat(), (armies, wanted) => {
    const amount = wanted % (sum(armies) + 1);
    const shares = apportion(amount, armies);
    return sum(shares) === amount && shares.every((share, index) => share >= 0 && share <= armies[index]);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
