import { BUNDLED } from "./bundled/index.generated.js";
import { listedFolder, type MapFolder } from "./files.js";

/** The names of the maps that ship in the package, in order. */
export function bundledNames(): string[] {
  return Object.keys(BUNDLED);
}

/** Whether a map of this name, in any letter case, ships in the package. */
export function isBundled(name: string): boolean {
  return Object.hasOwn(BUNDLED, name.toLowerCase());
}

/** Opens a bundled map. Its pictures are a module of their own, which is imported when one is read. */
export function openBundled(name: string): MapFolder {
  const path = name.toLowerCase();
  const { fileNames, metadata, load } = BUNDLED[path];
  return listedFolder(path, fileNames, async (fileName) => {
    const text = atob(fileName === "metadata.xml" ? metadata : (await load()).default[fileName]);
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < bytes.length; at++) bytes[at] = text.charCodeAt(at);
    return { path: `${path}/${fileName}`, bytes };
  });
}
