// Runs the ESLint configuration that docs/math.md gives.
import { Linter } from "eslint";
import { expect, test } from "vitest";
import { readPage } from "../../scripts/ci/docs/pages.mjs";
import { FUNCTIONS } from "./inputs.js";

const { text } = readPage("docs/math.md").blocks.find((block) =>
  block.text.startsWith("// eslint.config.js"),
);
const config = new Function(text.replace("export default", "return"))();
const rulesBroken = (code) =>
  new Linter().verify(code, config, "src/game/step.js").map(({ ruleId }) => ruleId);

test.each([
  ...[...FUNCTIONS, "random", "tanh", "log10"].map((name) => `Math.${name}(x)`),
  "const { sin } = Math",
  "x ** y",
  "x **= y",
  "a.localeCompare(b)",
  "x.toLocaleString()",
  "new Intl.Collator()",
  "new Date(0).getHours()",
  "Date.now()",
  "Temporal.Now.instant()",
  "performance.now()",
  "process.hrtime()",
  "crypto.randomUUID()",
  "setTimeout(explode, 100)",
  "const game = { async step() {} }",
  "list.sort((a, b) => a.x > b.x)",
  "list.toSorted((a, b) => a <= b)",
  "let nextId = 0",
  "export let nextId = 0",
])("the configuration refuses %s", (code) => {
  expect(rulesBroken(code)).toEqual([expect.stringMatching(/^no-restricted-/)]);
});

test("it passes a deterministic game", () => {
  const code = `
    import { pow, sin } from "liquid-lockstep/math";
    const SPEED = Math.sqrt(2) * Math.PI;
    export function step(state, { random, round }) {
      let total = 0;
      for (const ship of state.ships.filter((ship) => ship.x > 0)) total += pow(sin(round), 3) * SPEED;
      state.ships.sort((a, b) => a.x - b.x).sort((a, b) => (a.id < b.id ? -1 : +(a.id > b.id)));
      state.score = Math.max(Math.floor(total), random.int(6));
    }`;
  expect(rulesBroken(code)).toEqual([]);
});
