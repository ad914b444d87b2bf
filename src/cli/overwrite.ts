// Keeps the files that a subcommand writes off the files that it reads, and off those of its map.
import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { LockstepError } from "../base/errors.js";
import { MAP_FILES, matchName } from "../liquid/loader/files.js";
import { landingOf } from "../node/files.js";

/** Where file systems ignore letter case unless told otherwise. */
const FOLDS_CASE = process.platform === "win32" || process.platform === "darwin";

/** The files that a subcommand has a use for, however their paths are spelt. */
export interface FileUses {
  /** Notes the use of a file, such as `"--commands"`. */
  add(path: string | undefined, use: string): void;
  /** Notes the files of a map, and the names that would become part of it. */
  addMap(source: string | undefined): Promise<void>;
  /** Notes an output. Throws `bad-argument` if its file has a use already, other than `mayReplace`. */
  addOutput(path: string, flag: string, mayReplace?: string): void;
}

/** What `action` gives, or nothing if the disk refuses. Whoever opens the file will say why. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** The same text for all the names of one file or folder, even before it exists. None for a device or a pipe. */
function identityOf(path: string): string | undefined {
  const stats = attempt(() => fs.statSync(path, { bigint: true }));
  if (stats && !stats.isFile() && !stats.isDirectory()) return undefined;
  // Some network drives number all their files 0.
  if (stats?.ino) return `${stats.dev}:${stats.ino}`;
  const landing = attempt(() => landingOf(path));
  return FOLDS_CASE ? landing?.toLowerCase() : landing;
}

/** Starts an empty list of the files in use. */
export function trackFileUses(): FileUses {
  const uses = new Map<string | undefined, string>();
  const mapFolders = new Set<string | undefined>();
  const add = (path: string | undefined, use: string): void => {
    const identity = path === undefined ? undefined : identityOf(path);
    if (identity !== undefined) uses.set(identity, use);
  };
  const joinsMap = (path: string): boolean =>
    matchName(MAP_FILES, basename(path)) !== undefined && mapFolders.has(identityOf(dirname(path)));
  return {
    add,
    async addMap(source) {
      if (source === undefined) return;
      const { locateMap } = await import("../node/map-host.js");
      const path = await locateMap(source, new URL("../../maps", import.meta.url));
      if (path === undefined) return;
      add(path, "the map");
      const isPicture = basename(path).toLowerCase() === "map.png" && fs.statSync(path).isFile();
      const folder = attempt(() => fs.realpathSync.native(isPicture ? dirname(path) : path));
      const fileNames = folder === undefined ? undefined : attempt(() => fs.readdirSync(folder));
      if (folder === undefined || !fileNames) return;
      mapFolders.add(identityOf(folder));
      for (const name of fileNames) if (matchName(MAP_FILES, name)) add(join(folder, name), "the map");
    },
    addOutput(path, flag, mayReplace) {
      const landing = attempt(() => landingOf(path)) ?? path;
      const use = joinsMap(landing) ? "the map" : uses.get(identityOf(path));
      if (use !== undefined && use !== mayReplace) {
        const cause = `${path} is also the file of ${use}, which would be written over`;
        throw new LockstepError("bad-argument", `${flag}: ${cause}; choose another name`);
      }
      add(path, flag);
    },
  };
}
