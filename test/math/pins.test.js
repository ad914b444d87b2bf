import { expect, test } from "vitest";
import { cbrt } from "../../dist/math/index.js";
import { FIXED_FUNCTIONS } from "./fixed-inputs.js";
import { hashResults } from "./hash.js";
import { FUNCTIONS } from "./inputs.js";
import { PINS } from "./pins.js";

test("every function has a pin", () => {
  expect(Object.keys(PINS)).toEqual([...FUNCTIONS, ...FIXED_FUNCTIONS]);
});

// scripts/ci/engines.mjs checks these and the fixed-point ones on every engine.
test.each(FUNCTIONS)("%s gives its pinned bits", (name) => {
  expect(hashResults(name)).toBe(PINS[name]);
});

test("one wrong bit in one result changes the hash", () => {
  expect(hashResults("cbrt", (x) => (x === 1 ? 1 + Number.EPSILON : cbrt(x)))).not.toBe(PINS.cbrt);
});
