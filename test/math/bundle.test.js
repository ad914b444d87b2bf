import { build } from "esbuild";
import { expect, test } from "vitest";
import * as math from "../../dist/math/index.js";
import { FIXED_FUNCTIONS } from "./fixed-inputs.js";
import { FUNCTIONS } from "./inputs.js";

const NAMES = [...FUNCTIONS, ...FIXED_FUNCTIONS];

async function bundle(name, options) {
  const { outputFiles } = await build({
    stdin: { contents: `export { ${name} } from "liquid-lockstep/math";`, resolveDir: process.cwd() },
    bundle: true,
    format: "esm",
    write: false,
    ...options,
  });
  return outputFiles[0].text;
}

/** The top-level declarations of a bundle that its export does not lead to. */
function strays(code, name) {
  const statements = code.replace(/^\/\/.*|^export [^]*/gm, "").split(/^(?=function |var )/m);
  const bodies = new Map(statements.slice(1).map((text) => [/^\w+ (\w+)/.exec(text)[1], text]));
  const reached = new Set([name]);
  for (const from of reached) {
    for (const [word] of bodies.get(from).matchAll(/(?<![.\w])\w+/g)) if (bodies.has(word)) reached.add(word);
  }
  return [...bodies.keys()].filter((declared) => !reached.has(declared));
}

test("every exported function is among those that are tested and pinned", () => {
  expect(Object.keys(math).filter((name) => !NAMES.includes(name))).toEqual(["FIXED_ONE", "FIXED_PI"]);
});

test.each(NAMES)("importing %s bundles only it and what it calls", async (name) => {
  const code = await bundle(name);
  expect(strays(code, name)).toEqual([]);
  if (FUNCTIONS.includes(name))
    expect(NAMES.filter((other) => code.includes(`function ${other}(`))).toEqual([name]);
  expect((await bundle(name, { minify: true })).length).toBeLessThan(FUNCTIONS.includes(name) ? 3000 : 4500);
});

test("that check sees a function too many", async () => {
  expect(strays(await bundle("sin, cbrt"), "sin")).toContain("cbrt");
});

test("the functions use only operations that the language defines exactly", async () => {
  const code = await bundle(NAMES.join(), { minify: true });
  const used = new Set(code.match(/(?<=Math\.)\w+/g));
  expect([...used].sort()).toEqual(["abs", "clz32", "floor", "fround", "max", "min", "sqrt", "trunc"]);
  expect(code).not.toContain("**");
});
