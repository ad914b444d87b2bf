import { expect, test } from "vitest";
import { describeFigure, findSlowdowns } from "../../bench/figures.mjs";

const round = (value, more) => ({
  name: "round",
  scenario: "small",
  value,
  unit: "ms",
  better: "lower",
  ...more,
});
const worse = (before, now) => findSlowdowns([before], [now], 20).slowdowns.length;

test("a figure fails the comparison only past the tolerance, and only in its bad direction", () => {
  expect([0.5, 1.19, 1.21].map((value) => worse(round(1), round(value)))).toEqual([0, 0, 1]);
  expect([0.79, 0.81, 2].map((value) => worse(round(1), round(value, { better: "higher" })))).toEqual([
    1, 0, 0,
  ]);
});

test("a figure that is judged by its target fails only when it misses that too", () => {
  const judged = (value) => round(value, { compare: "target", target: 10 });
  expect([5, 11].map((value) => worse(judged(1), judged(value)))).toEqual([0, 1]);
});

test("figures of different scenarios are not compared", () => {
  expect(findSlowdowns([round(1)], [round(9, { scenario: "large" })], 20)).toEqual({
    compared: 0,
    slowdowns: [],
  });
});

test("a missed target is marked", () => {
  expect(describeFigure(round(2, { target: 1 }))).toContain("MISSED");
  expect(describeFigure(round(1, { target: 1 }))).not.toContain("MISSED");
});
