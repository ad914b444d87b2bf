import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT, run, runTool } from "./steps.mjs";

/** The command plays, and finds the dependencies and the worker that it loads only on demand. */
export async function checkCommand(folder) {
  // With --no, a command that the install left out is an error, not a download.
  const npx = (line) => run(folder, "npx", "--no", "--", "liquid-lockstep", ...line.split(" "));
  assert.match(await npx("run"), /round 3,?000\b/i);
  await npx("run --rounds 10 --gif a.gif --record a.replay");
  assert.equal(readFileSync(join(folder, "a.gif"), "latin1").slice(0, 6), "GIF89a");
  assert.match(await npx("verify a.replay a.replay --threads 2"), /2 of 2 files passed/);
}

/** Compiles and runs test/package/node.ts. Returns its results, which a browser must match. */
export async function checkInNode(folder) {
  await runTool(
    folder,
    "tsc",
    "-p",
    "tsconfig.node.json",
    "--typeRoots",
    join(PROJECT, "node_modules/@types"),
  );
  const results = JSON.parse(await run(folder, process.execPath, "built/node.js"));
  const [checksum] = results.pilot.checksums;
  assert.match(checksum, /^[0-9a-f]{16}$/);
  assert.deepEqual(results.pilot, {
    checksums: [checksum, checksum, checksum],
    threads: true,
    recoveries: 0,
  });
  assert.equal(results.own.threads, true);
  assert.match(results.own.checksum, /^[0-9a-f]{16}$/);
  assert.deepEqual(results.survey.maps[0].slice(1), ["Café", 24]);
  assert.equal(results.survey.misspelt, "not-found");
  return results;
}
