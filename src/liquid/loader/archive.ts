// Finds the map in a zip or among dropped files.
import { quote } from "../../base/text.js";
import { fileError, importing } from "./errors.js";
import { formatOf, refuseFormat } from "./file-format.js";
import { listedFolder, MAP_FILES, matchName, nameOf, OPTIONAL_FILES, refuseFolder } from "./files.js";
import type { MapFile, MapFolder } from "./files.js";
import { checkFileSize, MAP_LIMITS } from "./limits.js";

const NAMED_MAPS = 3;

/** The folder that holds a map among the paths of a zip or a drop. */
export interface FoundMap {
  readonly name: string;
  /** The full path of each of its files, by file name. */
  readonly paths: ReadonlyMap<string, string>;
}

/** Finds the one map among `paths`: the shallowest folder with a `map.png`, leaving out macOS's extras. */
export function findMap(container: string, paths: readonly string[]): FoundMap {
  const entries = paths
    .map((path) => ({ path, parts: path.split(/[\\/]/).filter((part) => part !== ".") }))
    .filter(({ parts }) => !parts.some((part) => part === "__MACOSX" || part.startsWith("._")))
    .map(({ path, parts }) => ({
      path,
      depth: parts.length,
      name: parts.pop() ?? "",
      folder: parts.join("/"),
    }));
  const maps = entries.filter(({ name }) => name.toLowerCase() === "map.png");
  const top = Math.min(...maps.map(({ depth }) => depth));
  const folders = [...new Set(maps.filter(({ depth }) => depth === top).map(({ folder }) => folder))].sort();
  if (folders.length === 0)
    refuseFolder(
      container,
      entries.map(({ name }) => name),
    );
  if (folders.length > 1) {
    const some = folders.slice(0, NAMED_MAPS).map(quote).join(", ");
    throw fileError("bad-map", container, `it holds ${folders.length} maps, among them ${some}; give one`);
  }
  const inside = entries.filter(({ folder }) => folder === folders[0]);
  return {
    name: nameOf(folders[0] || container),
    paths: new Map(inside.map(({ name, path }) => [name, path])),
  };
}

async function openZip(zip: MapFile): Promise<MapFolder> {
  const { listZip } = await importing(zip.path, import("./zip.js"));
  const entries = await listZip(zip);
  const { name, paths } = findMap(
    zip.path,
    entries.map((entry) => entry.name),
  );
  const fileNames = [...paths.keys()];
  const readers = new Map<string, () => Promise<MapFile>>();
  let unpacked = 0;
  // The optional files come last, so that they cannot use up the room of the others.
  for (const wanted of MAP_FILES) {
    const fileName = matchName(fileNames, wanted);
    if (fileName === undefined) continue;
    const [entry, twin] = entries.filter((each) => each.name === paths.get(fileName));
    const path = `${zip.path}/${entry.name}`;
    try {
      if (twin) throw fileError("bad-map", path, "the zip holds it twice; zip the folder again");
      entry.check();
      checkFileSize(path, entry.size);
      checkFileSize(`${zip.path} once ${fileName} is unpacked`, unpacked + entry.size, MAP_LIMITS.fileBytes);
      unpacked += entry.size;
      readers.set(fileName, async () => ({ path, bytes: await entry.read() }));
    } catch (error) {
      if (!OPTIONAL_FILES.includes(wanted)) throw error;
      readers.set(fileName, () => Promise.reject(error));
    }
  }
  const readFile = (fileName: string): Promise<MapFile> =>
    (readers.get(fileName) as () => Promise<MapFile>)();
  return listedFolder(zip.path, fileNames, readFile, name);
}

/** Opens a file that is a whole map: a zip, or a lone PNG that stands for `map.png`. */
export async function openFile(file: MapFile): Promise<MapFolder> {
  checkFileSize(file.path, file.bytes.length, MAP_LIMITS.fileBytes);
  const format = formatOf(file.bytes);
  if (format === "PNG") return listedFolder(file.path, ["map.png"], () => file);
  return format === "zip" ? openZip(file) : refuseFormat(file, ["PNG", "zip"]);
}
