import fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { LockstepError } from "../../base/errors.js";
import type { RunOptions } from "./run.js";

const OUTPUTS = ["png", "gif", "save", "record"] as const;

function statOf(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path);
  } catch {
    return undefined;
  }
}

function canWrite(path: string): boolean {
  try {
    fs.accessSync(path, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Why a file cannot be written, if that can be told without writing it. */
function obstacleTo(path: string): string | undefined {
  const old = statOf(path);
  if (path === "") return "the name is empty";
  if (old?.isDirectory() || /[\\/]$/.test(path)) return "it is a folder";
  if (old) return canWrite(path) ? undefined : "permission denied";
  if (!statOf(dirname(path))?.isDirectory()) return `there is no folder ${dirname(path)}`;
  return canWrite(dirname(path)) ? undefined : "permission denied";
}

/** The same text for all the names of one file; undefined for a device or a pipe, which can be shared. */
function identityOf(path: string): string | undefined {
  const stats = statOf(path);
  if (stats) return stats.isFile() ? fs.realpathSync(path) : undefined;
  return statOf(dirname(path)) ? join(fs.realpathSync(dirname(path)), basename(path)) : resolve(path);
}

/** An error about a file's content, with the file's name put before the cause. */
export function aboutFile(path: string, error: unknown): unknown {
  return error instanceof LockstepError ? new LockstepError(error.code, `${path}: ${error.message}`) : error;
}

/** Whether the run writes any file. */
export function writesFiles(options: RunOptions): boolean {
  return OUTPUTS.some((name) => options[name] !== undefined);
}

/** Refuses, before any round is played, an output that cannot be written or would replace another file of the run. */
export function checkOutputPaths(source: string | undefined, options: RunOptions): void {
  const uses = new Map<string | undefined, string>();
  if (source !== undefined && statOf(source)) {
    uses.set(identityOf(statOf(source)?.isDirectory() ? join(source, "map.png") : source), "the map");
  }
  if (options.commands !== undefined) uses.set(identityOf(options.commands), "--commands");
  if (options.load !== undefined) uses.set(identityOf(options.load), "--load");
  for (const name of OUTPUTS) {
    const path = options[name];
    if (path === undefined) continue;
    const obstacle = obstacleTo(path);
    if (obstacle) throw new LockstepError("file-error", `--${name}: cannot write ${path}: ${obstacle}`);
    const identity = identityOf(path);
    const use = identity && uses.get(identity);
    if (use && !(name === "save" && use === "--load")) {
      throw new LockstepError("bad-argument", `--${name}: ${path} is also the file of ${use}`);
    }
    uses.set(identity, `--${name}`);
  }
}
