// Makes a clone ready to run: installs the dependencies if they are missing or outdated, then builds.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const changedAt = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) {
  const { status } = spawnSync("npm ci --include=dev --ignore-scripts", { shell: true, stdio: [0, 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}
await import("./build.mjs");
