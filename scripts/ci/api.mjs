#!/usr/bin/env node
// Compares the public interface of the built package with its listing in test/api, so that a break shows.
// Usage, after a build: scripts/ci/api.mjs [--update]
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { listCommandLine } from "./api/command-line.mjs";
import { listLibrary } from "./api/library.mjs";
import { lostSinceRelease } from "./api/released.mjs";
import { listRelay } from "./api/relay.mjs";

process.chdir(fileURLToPath(new URL("../..", import.meta.url)));
const { update } = parseArgs({ options: { update: { type: "boolean" } } }).values;

const LISTINGS = {
  "test/api/library.txt": listLibrary,
  "test/api/command-line.txt": listCommandLine,
  "test/api/relay.txt": listRelay,
};

for (const [file, list] of Object.entries(LISTINGS)) {
  try {
    const actual = await list();
    const lost = lostSinceRelease(file, actual);
    if (lost.length > 0) throw new Error(`released parts are gone or changed:\n  ${lost.join("\n  ")}`);
    if (update) writeFileSync(file, actual);
    if (readFileSync(file, "utf8") !== actual) {
      spawnSync("diff", ["-u", "-F", "^[a-zA-Z]", file, "-"], { input: actual, stdio: ["pipe", 2, 2] });
      throw new Error("the interface differs. If the change breaks no user, run this again with --update");
    }
    console.log(`ok ${file}`);
  } catch (error) {
    console.error(`FAILED ${file}: ${error.message}`);
    process.exitCode = 1;
  }
}
