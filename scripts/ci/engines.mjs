#!/usr/bin/env node
// Plays the golden replays on both backends of other JavaScript engines, and compares them with their pins.
// Usage, after a build: scripts/ci/engines.mjs [js102] [jsc] [bun] [deno]; by default all four.
// js102 is in Debian's libmozjs-102-dev and jsc in libjavascriptcoregtk-4.0-bin. Bun and Deno come from npm.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { build } from "esbuild";
import { readGoldens } from "../../test/golden/stored.js";

process.chdir(fileURLToPath(new URL("../..", import.meta.url)));

const WORK = "node_modules/.cache/engines";
/** Not in node_modules, where Deno would take the entry for part of a package. */
const SCRATCH = mkdtempSync(join(tmpdir(), "lockstep-engines-"));
const ENTRY = join(SCRATCH, "entry.mjs");
const BUNDLE = join(SCRATCH, "bundle.js");
const BACKENDS = ["wasm", "js"];
/** A run takes seconds. One that takes this long has hung. */
const TIMEOUT_MS = 300_000;

/** The bare shells get a bundle. Bun and Deno load the package as it is. */
const ENGINES = {
  js102: { args: [BUNDLE] },
  jsc: { args: [BUNDLE] },
  bun: { npm: "bun@1", args: ["--no-install", ENTRY] },
  deno: { npm: "deno@2", args: ["run", "--allow-read", "--no-lock", "--node-modules-dir=manual", ENTRY] },
};

function run(command, args) {
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
  const result = spawnSync(command, args, { encoding: "utf8", timeout: TIMEOUT_MS, env });
  if (result.status === 0) return result.stdout;
  throw new Error(`${command} failed: ${result.error?.message ?? result.stderr + result.stdout}`);
}

function commandOf(name) {
  const { npm } = ENGINES[name];
  if (!npm) return name;
  const command = `${WORK}/${name}/node_modules/.bin/${name}`;
  if (!existsSync(command))
    run("npm", ["install", "--no-audit", "--no-fund", "--prefix", `${WORK}/${name}`, npm]);
  return command;
}

async function prepare(goldens) {
  const hexas = Object.fromEntries(goldens.map(({ name, bytes }) => [name, bytes.toString("hex")]));
  const source = `
    import { playGolden } from ${JSON.stringify(resolve("test/golden/play.js"))};
    // xxhash-wasm makes an encoder as it starts, for the hashing of strings, which nothing here uses.
    globalThis.TextEncoder ??= class {};
    const say = globalThis.console?.log ?? globalThis.print;
    async function main() {
      for (const [name, hexa] of Object.entries(${JSON.stringify(hexas)})) {
        for (const asked of ${JSON.stringify(BACKENDS)}) {
          const { pin, backend, mismatch } = await playGolden(hexa, asked);
          say(JSON.stringify({ name, backend, pin, mismatch }));
        }
      }
    }
    main().catch((error) => say(error + "\\n" + error.stack));`;
  writeFileSync(ENTRY, source);
  await build({
    entryPoints: [ENTRY],
    outfile: BUNDLE,
    bundle: true,
    format: "iife",
    target: "es2022",
    logLevel: "error",
  });
}

/** What is wrong with an engine's output. A golden that it never reported counts too. */
function faultsIn(output, goldens) {
  const lines = output.split("\n").filter((line) => line !== "");
  const results = lines.filter((line) => line.startsWith("{")).map((line) => JSON.parse(line));
  const faults = lines.filter((line) => !line.startsWith("{"));
  for (const { name, pin } of goldens) {
    for (const backend of BACKENDS) {
      const found = results.find((result) => result.name === name && result.backend === backend);
      if (isDeepStrictEqual(found, { name, backend, pin, mismatch: null })) continue;
      faults.push(
        `${name} on ${backend}: pinned ${JSON.stringify(pin)}, actual ${JSON.stringify(found) ?? "none"}`,
      );
    }
  }
  return faults;
}

process.on("exit", () => rmSync(SCRATCH, { recursive: true }));
const goldens = readGoldens();
if (goldens.length === 0) throw new Error("there are no golden replays");
await prepare(goldens);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ENGINES)) {
  try {
    if (!Object.hasOwn(ENGINES, name)) throw new Error(`use one of ${Object.keys(ENGINES).join(", ")}`);
    const faults = faultsIn(run(commandOf(name), ENGINES[name].args), goldens);
    if (faults.length > 0) throw new Error(faults.join("\n  "));
    console.log(`ok ${name}: ${goldens.length} golden replays on ${BACKENDS.join(" and ")}`);
  } catch (error) {
    console.error(`FAILED ${name}: ${error.message}`);
    process.exitCode = 1;
  }
}
