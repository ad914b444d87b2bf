import { expect, test } from "vitest";
import { LockstepError, messageOf } from "../../dist/base/errors.js";
import { printable, quote, suggestion } from "../../dist/base/text.js";

test("printable escapes what could drive a terminal, and keeps other text", () => {
  expect(printable("é\x1b[2J\n\u202e水")).toBe("é\\u001b[2J\\u000a\\u202e水");
});

test("quote keeps a value short and says what kind it is", () => {
  const values = ["a", 5, null, undefined, [1], Object.create(null), Symbol("s")];
  expect(values.map(quote)).toEqual(['"a"', "5", "null", "undefined", "an array", "an object", "Symbol(s)"]);
  expect(quote("x".repeat(1000))).toBe(`"${"x".repeat(60)}…"`);
});

test("suggestion offers a near choice only", () => {
  expect(suggestion("GREN", ["red", "green"])).toBe('; did you mean "green"?');
  expect(suggestion("ultraviolet", ["red", "green"])).toBe("");
  expect(suggestion("red", [])).toBe("");
});

test("a LockstepError carries its code and cause", () => {
  const error = new LockstepError("bad-rule", "why", { cause: 7 });
  expect(error).toMatchObject({ name: "LockstepError", code: "bad-rule", cause: 7 });
  expect([messageOf(error), messageOf("plain")]).toEqual(["why", "plain"]);
});
