// The maps that ship in the package.
import { fromBase64 } from "../../base/base64.js";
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
    const bytes = fromBase64(fileName === "metadata.xml" ? metadata : (await load()).default[fileName]);
    return { path: `${path}/${fileName}`, bytes };
  });
}
