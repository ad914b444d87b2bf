import type { Stats } from "node:fs";
import { readdir, readFile, realpath, stat } from "node:fs/promises";
import { basename, delimiter, isAbsolute, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf } from "../base/errors.js";
import { openFile } from "../liquid/loader/archive.js";
import { isBundled } from "../liquid/loader/bundled.js";
import { fileError } from "../liquid/loader/errors.js";
import { listedFolder, matchName, type MapFile, type MapFolder } from "../liquid/loader/files.js";
import type { HostedMap, MapHost } from "../liquid/loader/host.js";
import { checkFileSize } from "../liquid/loader/limits.js";
import { openUrl } from "../liquid/loader/url.js";

const ABSENT_CODES = ["ENOENT", "ENOTDIR", "ENAMETOOLONG", "ERR_INVALID_ARG_VALUE"];
const WHOLE_MAP = /\.(zip|png)$/i;

function unreadable(path: string, error: unknown): never {
  // Node's message ends with the system call and the path, which ours already names.
  throw fileError(
    "file-error",
    path,
    `cannot read it: ${messageOf(error).replace(/, \w+ '.*$/s, "")}`,
    error,
  );
}

function statOf(path: string): Promise<Stats | undefined> {
  return stat(path).catch((error: NodeJS.ErrnoException) =>
    ABSENT_CODES.includes(error.code ?? "") ? undefined : unreadable(path, error),
  );
}

async function readMapFile(path: string): Promise<MapFile> {
  const stats = await stat(path).catch((error) => unreadable(path, error));
  if (!stats.isFile()) throw fileError("bad-map", path, "it is not a regular file");
  checkFileSize(path, stats.size);
  return { path, bytes: await readFile(path).catch((error) => unreadable(path, error)) };
}

async function openPath(path: string): Promise<MapFolder | undefined> {
  const stats = await statOf(path);
  if (!stats) return undefined;
  if (!stats.isDirectory()) return openFile(await readMapFile(path));
  const fileNames = await readdir(path).catch((error) => unreadable(path, error));
  return listedFolder(path, fileNames, (name) => readMapFile(join(path, name)), basename(resolve(path)));
}

function isMap(folder: MapFolder | undefined): folder is MapFolder {
  return matchName(folder?.fileNames ?? [], "map.png") !== undefined;
}

function environmentPath(): string {
  try {
    return process.env.LW6_MAP_PATH ?? "";
  } catch {
    // Deno throws unless it may read the environment, and bundled maps should load all the same.
    return "";
  }
}

function searchedFolders(searchPath: readonly string[]): string[] {
  return [...searchPath, ...environmentPath().split(delimiter)].filter((path) => path !== "");
}

async function openName(
  name: string,
  searchPath: readonly string[],
  signal?: AbortSignal,
): Promise<MapFolder | undefined> {
  if (isAbsolute(name) || /^\.\.?([\\/]|$)/.test(name)) return openPath(name);
  // A stray file or folder that happens to be called "arena" does not hide the map.
  const isStray = isBundled(name) && !(await stat(name).catch(() => undefined))?.isDirectory();
  const here = isStray ? undefined : await openPath(name);
  if (isMap(here)) return here;
  for (const folder of searchedFolders(searchPath)) {
    for (const suffix of isWebUrl(folder) ? [""] : ["", ".zip", ".png"]) {
      const found = isWebUrl(folder)
        ? await openUrl(new URL(`${folder.replace(/\/$/, "")}/${name}`), signal)
        : await openPath(join(folder, name + suffix));
      if (found && (!found.fileNames || isMap(found))) return found;
    }
  }
  return isBundled(name) ? undefined : here;
}

function isWebUrl(text: string): boolean {
  return /^https?:\/\//i.test(text) && URL.canParse(text);
}

/** The maps in and below a folder. `visited` stops a loop of symbolic links. */
async function listFolder(path: string, prefix: string, visited: Set<string>): Promise<HostedMap[]> {
  const real = await realpath(path).catch(() => undefined);
  if (real === undefined || visited.has(real)) return [];
  visited.add(real);
  const maps: HostedMap[] = [];
  for (const entry of (await readdir(path).catch(() => [])).sort()) {
    if (entry.startsWith(".") || entry === "__MACOSX" || entry === "node_modules") continue;
    const location = join(path, entry);
    const stats = await stat(location).catch(() => undefined);
    if (stats?.isDirectory()) {
      const folder = await openPath(location).catch(() => undefined);
      if (isMap(folder)) maps.push({ name: prefix + entry, location, open: () => Promise.resolve(folder) });
      else maps.push(...(await listFolder(location, `${prefix}${entry}/`, visited)));
    } else if (stats?.isFile() && WHOLE_MAP.test(entry)) {
      const name = prefix + entry.replace(/\.(zip|png)$/, "");
      maps.push({ name, location, open: async () => openFile(await readMapFile(location)) });
    }
  }
  return maps;
}

/** Finds maps on disk, along the search path and `LW6_MAP_PATH`, and at URLs. */
export const mapHost: MapHost = {
  open(source, searchPath, signal) {
    const text = String(source);
    if (/^file:\/\//i.test(text) && URL.canParse(text)) return openPath(fileURLToPath(text));
    if (typeof source !== "string" || isWebUrl(text)) return openUrl(new URL(text), signal);
    return openName(source, searchPath, signal);
  },
  async list(searchPath) {
    const lists = searchedFolders(searchPath).map((folder) => listFolder(folder, "", new Set()));
    return (await Promise.all(lists)).flat();
  },
};
