import { quote, suggestion } from "../../base/text.js";
import { ONE_WAY } from "../level/level.js";
import { fileError } from "./errors.js";

/** One file of a map. `path` is what messages call it. */
export interface MapFile {
  readonly path: string;
  readonly bytes: Uint8Array;
}

/** A map's files, wherever they are kept. */
export interface MapFolder {
  readonly name: string;
  /** What messages call the folder. */
  readonly path: string;
  /** The names of all its files, if they can be listed. */
  readonly fileNames?: readonly string[];
  /** Reads one of {@link MAP_FILES}, within its size limit, or gives nothing if the map lacks it. */
  read(fileName: string): Promise<MapFile | undefined>;
}

/** The pictures of the layers, from the top. */
export const LAYER_FILES = ["map.png", ...[2, 3, 4, 5, 6, 7].map((layer) => `layer${layer}.png`)];
/** The terrain that has a strength, each in `<kind>.png`. */
export const SHADED_TERRAIN = ["glue", "boost", "danger", "medicine"] as const;
/** The files of settings, each `<group>.xml`. */
export const SETTING_GROUPS = ["rules", "hints", "style", "teams", "metadata"] as const;
/** The pictures that are only for looks, each under the first of its names that exists. */
export const LOOK_FILES = {
  texture: ["texture.png", "texture.jpeg", "texture.jpg"],
  textureAlpha: ["texture-alpha.jpeg", "texture-alpha.jpg", "texture-alpha.png"],
  cursor: ["cursor.png"],
  cursorColor: ["cursor-color.png"],
};
/** Every file that a map may have. */
export const MAP_FILES: readonly string[] = [
  ...LAYER_FILES,
  ...SHADED_TERRAIN.map((kind) => `${kind}.png`),
  ...Object.keys(ONE_WAY).map((way) => `one-way-${way}.png`),
  ...SETTING_GROUPS.map((group) => `${group}.xml`),
  ...Object.values(LOOK_FILES).flat(),
  "README",
];

/** The name among `names` that is `wanted` in any letter case. An exact match wins, then the lowest. */
export function matchName(names: readonly string[], wanted: string): string | undefined {
  if (names.includes(wanted)) return wanted;
  return names.filter((name) => name.toLowerCase() === wanted.toLowerCase()).sort()[0];
}

/** The last part of a path or URL, without `.png` or `.zip`. */
export function nameOf(path: string): string {
  const last = path.split(/[\\/]/).findLast((part) => part !== "") ?? "";
  return last.replace(/\.(png|zip)$/i, "") || "map";
}

/** A folder whose files can be listed. `readFile` is given a name as it is spelt in `fileNames`. */
export function listedFolder(
  path: string,
  fileNames: readonly string[],
  readFile: (fileName: string) => Promise<MapFile> | MapFile,
  name = nameOf(path),
): MapFolder {
  const read = async (wanted: string): Promise<MapFile | undefined> => {
    const found = matchName(fileNames, wanted);
    return found === undefined ? undefined : readFile(found);
  };
  return { name, path, fileNames, read };
}

/** Throws `not-found` for a folder without `map.png`, and points to a file that may be meant for it. */
export function refuseFolder(path: string, fileNames: readonly string[] = []): never {
  const near = fileNames.find((name) => /^map\./i.test(name));
  throw fileError("not-found", path, `there is no map.png${near ? `, only ${quote(near)}` : ""}`);
}

/** Warnings for files that are not read although their names are nearly right, such as `rules.xml.txt`. */
export function misnamedFiles({ fileNames = [] }: MapFolder): string[] {
  const stem = (name: string): string =>
    name
      .toLowerCase()
      .split(".")[0]
      .replace(/[\s_-]|s$/g, "");
  const missing = MAP_FILES.filter((name) => name !== "README" && !matchName(fileNames, name));
  return fileNames
    .filter((name) => /\.(png|jpe?g|gif|bmp|webp|xml|txt)$/i.test(name) && !matchName(MAP_FILES, name))
    .sort()
    .flatMap((name) => {
      const meant = missing.filter((other) => stem(other) === stem(name));
      return meant.length > 0 ? [`${quote(name)} is not read${suggestion(name, meant)}`] : [];
    });
}
