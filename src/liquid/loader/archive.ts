import { Unzip, UnzipInflate, unzipSync } from "fflate";
import { quote } from "../../base/text.js";
import { crc32, feed } from "./deflate.js";
import { decodingError, fileError } from "./errors.js";
import { listedFolder, MAP_FILES, matchName, nameOf, refuseFolder } from "./files.js";
import type { MapFile, MapFolder } from "./files.js";
import { checkFileCount, checkFileSize, MAP_LIMITS } from "./limits.js";
import { formatOf, refuseFormat } from "./pictures.js";

const NAMED_MAPS = 3;
const ZIP_FLAGS_OFFSET = 6;
const ZIP_ENCRYPTED = 1;
const DIRECTORY_SIGNATURE = 0x02014b50;
const DIRECTORY_CRC_OFFSET = 16;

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

/** The unpacked size that the zip's directory gives for each entry. Nothing is inflated. */
function listZip({ path, bytes }: MapFile): Map<string, number> {
  const sizes = new Map<string, number>();
  let count = 0;
  unzipSync(bytes, {
    filter: ({ name, originalSize }) => {
      checkFileCount(path, ++count);
      sizes.set(name, originalSize);
      return false;
    },
  });
  return sizes;
}

/** Whether an entry of the zip's directory, which is at its end, has this CRC. fflate does not give them. */
function listsCrc(bytes: Uint8Array, crc: number): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = bytes.length - DIRECTORY_CRC_OFFSET - 4; at >= 0; at--) {
    const isEntry = view.getUint32(at, true) === DIRECTORY_SIGNATURE;
    if (isEntry && view.getInt32(at + DIRECTORY_CRC_OFFSET, true) === crc) return true;
  }
  return false;
}

/** Unpacks the entries in `sizes` a step at a time, and stops as soon as one outgrows its stated size. */
function unpack(bytes: Uint8Array, sizes: ReadonlyMap<string, number>): Map<string, Uint8Array> {
  const files = new Map<string, Uint8Array>();
  const started = new Set<string>();
  let unpacked = 0;
  const unzip = new Unzip((entry) => {
    const size = sizes.get(entry.name);
    if (size === undefined) return;
    if (started.has(entry.name)) throw new Error(`it holds ${quote(entry.name)} twice`);
    started.add(entry.name);
    if (entry.compression !== 0 && entry.compression !== UnzipInflate.compression) {
      throw new Error(`${quote(entry.name)} is encrypted, or packed by a method other than deflate`);
    }
    const content = new Uint8Array(size);
    let filled = 0;
    entry.ondata = (error, chunk, final) => {
      if (error) throw error;
      if (filled + chunk.length > size) throw new Error(`${quote(entry.name)} is larger than it says`);
      content.set(chunk, filled);
      filled += chunk.length;
      unpacked += chunk.length;
      if (final && filled === size) files.set(entry.name, content);
    };
    entry.start();
  });
  unzip.register(UnzipInflate);
  feed(bytes, (chunk, isLast) => {
    const before = unpacked;
    unzip.push(chunk, isLast);
    if (files.size === sizes.size) return "done";
    return started.size > files.size && unpacked === before ? "idle" : "progress";
  });
  for (const name of sizes.keys()) {
    const content = files.get(name);
    if (!content) throw new Error(`${quote(name)} is cut short`);
    if (!listsCrc(bytes, crc32(content))) throw new Error(`${quote(name)} is damaged`);
  }
  return files;
}

function openZip(zip: MapFile): MapFolder {
  const sizes = listZip(zip);
  const { name, paths } = findMap(zip.path, [...sizes.keys()]);
  const wanted = new Map<string, number>();
  let total = 0;
  for (const [fileName, path] of paths) {
    if (!matchName(MAP_FILES, fileName)) continue;
    const size = sizes.get(path) ?? 0;
    checkFileSize(`${zip.path}/${path}`, size);
    checkFileSize(`${zip.path} once unpacked`, (total += size), MAP_LIMITS.fileBytes);
    wanted.set(path, size);
  }
  if (zip.bytes[ZIP_FLAGS_OFFSET] & ZIP_ENCRYPTED) throw new Error("it is encrypted");
  const files = unpack(zip.bytes, wanted);
  const readFile = (fileName: string): MapFile => {
    const path = paths.get(fileName) ?? fileName;
    return { path: `${zip.path}/${path}`, bytes: files.get(path) ?? new Uint8Array() };
  };
  return listedFolder(zip.path, [...paths.keys()], readFile, name);
}

/** Opens a file that is a whole map: a zip, or a lone PNG that stands for `map.png`. */
export function openFile(file: MapFile): MapFolder {
  checkFileSize(file.path, file.bytes.length, MAP_LIMITS.fileBytes);
  const format = formatOf(file.bytes);
  if (format === "PNG") return listedFolder(file.path, ["map.png"], () => file);
  if (format !== "zip") refuseFormat(file, "a PNG or a zip");
  try {
    return openZip(file);
  } catch (error) {
    throw decodingError(file.path, "unreadable zip", error);
  }
}
