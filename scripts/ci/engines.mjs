#!/usr/bin/env node
// Runs the jobs of engines/jobs.mjs on each JavaScript engine, and compares their results with their pins.
// Usage, after a build: scripts/ci/engines.mjs [node] [js102] [jsc] [bun] [deno] [chromium]; by default all six.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { build } from "esbuild";
import { HOSTS } from "./engines/hosts.mjs";
import { JOBS } from "./engines/jobs.mjs";

process.chdir(fileURLToPath(new URL("../..", import.meta.url)));

/** Not in node_modules, where Deno would take the entry for part of a package. */
const SCRATCH = mkdtempSync(join(tmpdir(), "lockstep-engines-"));
const FILES = { entry: join(SCRATCH, "entry.mjs"), bundle: join(SCRATCH, "bundle.js") };

/** Writes a program that prints a line of JSON for each case, as a module and as a bundle. */
async function prepare() {
  const imports = JOBS.map(
    ({ module, run }, job) => `import { ${run} as run${job} } from ${JSON.stringify(resolve(module))};`,
  );
  const calls = JOBS.flatMap(({ cases }, job) =>
    cases.map(
      ({ name, args }) =>
        `say(JSON.stringify({ job: ${job}, name: ${JSON.stringify(name)}, result: await run${job}(...${JSON.stringify(args)}) }));`,
    ),
  );
  const source = `
    ${imports.join("\n")}
    const say = globalThis.say ?? globalThis.console?.log ?? globalThis.print;
    async function main() {
      ${calls.join("\n")}
    }
    globalThis.finished = main().catch((error) => say(error + "\\n" + error.stack));`;
  writeFileSync(FILES.entry, source);
  await build({
    entryPoints: [FILES.entry],
    outfile: FILES.bundle,
    bundle: true,
    inject: ["scripts/ci/engines/text-codecs.mjs"],
    // As a game would ship it: folding constants must not change a bit either.
    minifySyntax: true,
    format: "iife",
    target: "es2022",
    logLevel: "error",
  });
}

/** What is wrong with an engine's output. A case that it never reported counts too. */
function faultsIn(output) {
  const lines = output.split("\n").filter((line) => line !== "");
  const reports = lines.filter((line) => line.startsWith("{")).map((line) => JSON.parse(line));
  const faults = lines.filter((line) => !line.startsWith("{"));
  for (const [job, { cases }] of JOBS.entries()) {
    for (const { name, pin } of cases) {
      const result = reports.find((report) => report.job === job && report.name === name)?.result;
      if (result !== undefined && isDeepStrictEqual(result, pin)) continue;
      faults.push(`${name}: pinned ${JSON.stringify(pin)}, actual ${JSON.stringify(result) ?? "none"}`);
    }
  }
  return faults;
}

process.on("exit", () => rmSync(SCRATCH, { recursive: true }));
for (const { what, cases } of JOBS) if (cases.length === 0) throw new Error(`there are no ${what}`);
await prepare();
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(HOSTS)) {
  try {
    if (!Object.hasOwn(HOSTS, name)) throw new Error(`use one of ${Object.keys(HOSTS).join(", ")}`);
    const faults = faultsIn(await HOSTS[name](FILES));
    if (faults.length > 0) throw new Error(faults.join("\n  "));
    console.log(`ok ${name}: ${JOBS.map(({ what, cases }) => `${cases.length} ${what}`).join(", ")}`);
  } catch (error) {
    console.error(`FAILED ${name}: ${error.message}`);
    process.exitCode = 1;
  }
}
