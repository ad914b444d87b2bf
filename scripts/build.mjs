// Builds dist/: runs each generator in scripts/generate, the TypeScript compiler, then the bundler.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function run(...args) {
  // The tools' output goes to stderr, so that `npm pack --json` stays valid JSON.
  const { status } = spawnSync(process.execPath, args, { stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

/** Removes output whose source is gone, which an incremental build would leave in the package. */
function removeOrphans() {
  for (const file of readdirSync("dist", { recursive: true })) {
    const stem = /^(.*?)\.(d\.ts|js)$/.exec(file)?.[1];
    if (stem && !existsSync(`src/${stem}.ts`)) rmSync(`dist/${file}`);
  }
}

for (const generator of readdirSync("scripts/generate").sort()) run(`scripts/generate/${generator}`);
if (existsSync("dist")) removeOrphans();
else rmSync("node_modules/.cache/build.tsbuildinfo", { force: true });
run(createRequire(import.meta.url).resolve("typescript/bin/tsc"));
run("scripts/bundle-browser.mjs");
if (existsSync("dist/cli/main.js")) chmodSync("dist/cli/main.js", 0o755);
