import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { RULES } from "../../dist/index.js";
import { rulesReference } from "../../scripts/rules-reference.mjs";

const main = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const reference = readFileSync(new URL("../../docs/rules.md", import.meta.url), "utf8");
const rules = (...args) => spawnSync(process.execPath, [main, "rules", ...args], { encoding: "utf8" });

test("docs/rules.md is what scripts/rules-reference.mjs writes", async () => {
  expect(reference).toBe(await rulesReference());
});

test("the command prints the same entries as docs/rules.md", () => {
  const rows = [...reference.matchAll(/^\| `(.+?)` +\| (.+?) +\| (.+?) +\| (.+?) +\|$/gm)];
  const printed = [...rules().stdout.matchAll(/^(\S+) {2}\((.+); default (.+)\)\n {4}(.+)$/gm)];
  expect(printed.map((match) => match.slice(1))).toEqual(rows.map((match) => match.slice(1)));
  const covered = rows.reduce((count, [, name]) => count + (name.includes("<colour>") ? 10 : 1), 0);
  expect(covered).toBe(Object.keys(RULES).length);
});

test("--json gives every rule with its figures and its help", () => {
  const all = Object.entries(RULES).map(([key, range]) => ({
    key,
    ...range,
    help: expect.stringMatching(/\.$/),
  }));
  expect(JSON.parse(rules("--json").stdout)).toEqual(all);
});

test("one rule is found in any case and with underscores", () => {
  expect(rules("Team_Profile_Blue_Fast").stdout).toMatch(
    /^team-profile-blue-fast {2}\(5 to 2000; default 50\)\n.+\n$/,
  );
  expect(JSON.parse(rules("total-time", "--json").stdout)).toMatchObject({ key: "total-time", default: 900 });
});

test("a name as the list prints it gives all ten colours", () => {
  expect(rules("start-<colour>-x").stdout).toContain("default red 10, green 90");
});

test("an unknown rule exits 2 with a suggestion", () => {
  const stderr = 'error: unknown rule "totaltime"; did you mean "total-time"?\n';
  expect(rules("totaltime")).toMatchObject({ status: 2, stdout: "", stderr });
});
