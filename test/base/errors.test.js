import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { messageOf } from "../../dist/base/errors.js";

const ROOT = new URL("../../", import.meta.url);
const read = (path) => readFileSync(new URL(path, ROOT), "utf8");
const captures = (text, pattern) => [...text.matchAll(pattern)].map(([, code]) => code).sort();

// The compiler sees to it that the source raises no code outside this type.
const CODES = captures(/type ErrorCode =[^;]*/.exec(read("src/base/errors.ts"))[0], /"(.*?)"/g);

test("docs/errors.md explains each code of the source once, and no other", () => {
  expect(CODES).toContain("bad-argument");
  expect(captures(read("docs/errors.md"), /^\| `(.*?)` +\| \S/gm)).toEqual(CODES);
});

test("the source uses every code", () => {
  const files = readdirSync(new URL("src", ROOT), { recursive: true }).filter((file) => file.endsWith(".ts"));
  const source = files.map((file) => read(`src/${file}`).replace(/type ErrorCode =[^;]*/, "")).join("");
  expect(CODES.filter((code) => !source.includes(`"${code}"`))).toEqual([]);
});

test("anything that is thrown has a message, even an object without a prototype", () => {
  expect([new Error("a"), 7, Object.create(null)].map(messageOf)).toEqual(["a", "7", expect.any(String)]);
});
