import { execFile } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export const PROJECT = join(fileURLToPath(import.meta.url), "../../../..");
/** The longest step, an install with an empty cache, takes a minute or two. One that takes this long has hung. */
const TIMEOUT_MS = 600_000;

/** Runs a command to its end, and returns what it printed. */
export async function run(cwd, command, ...args) {
  try {
    return (await promisify(execFile)(command, args, { cwd, timeout: TIMEOUT_MS })).stdout;
  } catch (cause) {
    throw new Error(`${cause.message}${cause.stdout}`, { cause });
  }
}

/** Runs one of the project's development tools, which the user's folder then need not install. */
export const runTool = (cwd, tool, ...args) => run(cwd, join(PROJECT, "node_modules/.bin", tool), ...args);

/** Does a piece of work, and names it in its report or its error. */
export async function step(name, work) {
  const start = performance.now();
  try {
    const result = await work();
    console.log(`ok ${name} (${((performance.now() - start) / 1000).toFixed(1)} s)`);
    return result;
  } catch (cause) {
    throw new Error(`${name}: ${cause.message}`, { cause });
  }
}
