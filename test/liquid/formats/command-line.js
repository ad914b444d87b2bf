import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { scratchFolder } from "./helpers.js";

const MAIN = fileURLToPath(new URL("../../../dist/cli/main.js", import.meta.url));

/** Writes files into a new folder. Returns `run`, which calls the command line there, and `path`. */
export function folderWith(files) {
  const path = scratchFolder();
  for (const [name, data] of Object.entries(files)) writeFileSync(path(name), data);
  const run = (...args) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...args], {
      cwd: path(),
      encoding: "utf8",
    });
    return { status, stdout, stderr };
  };
  return { run, path };
}
