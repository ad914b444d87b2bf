import { expect, test } from "vitest";
import { loadMap } from "../../../dist/index.js";
import { greyPng } from "./helpers.js";

const box = (centreX, centreY, half) => (x, y) =>
  Math.max(Math.abs(x - centreX), Math.abs(y - centreY)) !== half;
const ring = (x, y) => Math.abs(Math.hypot(x - 60, y - 45) - 20) > 1.5;

async function doubts(isFloor, force) {
  const { warnings } = await loadMap(greyPng(120, 90, isFloor), { force });
  return warnings.filter((warning) => !warning.startsWith("walled up"));
}

test.each([
  ["a frame", box(60, 45, 25), /margin.*crop/],
  ["a small frame", box(60, 45, 6), /margin.*crop/],
  ["a round frame", ring, /margin.*crop/],
  ["a frame in a corner", box(20, 20, 20), /margin.*crop/],
  ["a frame and a signature", (x, y) => box(40, 40, 28)(x, y) && box(112, 84, 2)(x, y), /margin.*crop/],
  ["white lines on black", (x, y) => !box(60, 45, 25)(x, y), /sliver, 200 of .* invert/],
  ["closed rooms", (x, y) => x % 40 > 0 && y % 30 > 0, /sliver.*open gaps/],
])("%s gets a warning with the remedy, at any playing size", async (_, isFloor, warning) => {
  for (const force of [{ resample: false }, { "fighter-scale": 1.3 }]) {
    expect(await doubts(isFloor, force)).toEqual([expect.stringMatching(warning)]);
  }
});

test.each([
  ["a frame that holds more than its margin", box(60, 45, 42)],
  ["a field with hollow pillars", (x, y) => box(15, 15, 4)(x % 30, y % 30)],
  ["a field that a wall parts", (x) => x !== 70],
  ["a solid island", (x, y) => Math.hypot(x - 60, y - 45) > 30],
])("%s gets none", async (_, isFloor) => {
  expect(await doubts(isFloor)).toEqual([]);
});
