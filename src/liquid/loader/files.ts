// The names of a map's files, and the folder that holds them wherever it is kept.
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
  /** For a `map.png` that was named alone, the names of the files beside it. */
  readonly neighbours?: readonly string[];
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
/** The files that the level does not depend on. One that cannot be used costs a warning, and not the map. */
export const OPTIONAL_FILES: readonly string[] = [...Object.values(LOOK_FILES).flat(), "README"];
/** Every file that a map may have. */
export const MAP_FILES: readonly string[] = [
  ...LAYER_FILES,
  ...SHADED_TERRAIN.map((kind) => `${kind}.png`),
  ...Object.keys(ONE_WAY).map((way) => `one-way-${way}.png`),
  ...SETTING_GROUPS.map((group) => `${group}.xml`),
  ...OPTIONAL_FILES,
];

/** The formats in which people save a map's pictures by mistake, by their extensions. */
const OTHER_PICTURES = /\.(jpe?g|gif|bmp|pcx|webp|tiff?|tga|avif|heic)$/i;

/** The name among `names` that is `wanted` in any letter case. An exact match wins, then the lowest. */
export function matchName(names: readonly string[], wanted: string): string | undefined {
  if (names.includes(wanted)) return wanted;
  return names.filter((name) => name.toLowerCase() === wanted.toLowerCase()).sort()[0];
}

/** The last part of a path or URL, without `.png` or `.zip`. */
export function nameOf(path: string): string {
  const last = path.split(/[\\/]/).filter(Boolean).pop() ?? "";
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

/** What to do with a picture that is in another format than PNG, going by its name. */
function exportAdvice(name: string, wanted: string): string | undefined {
  const format = OTHER_PICTURES.exec(name)?.[1].toUpperCase().replace("JPG", "JPEG").replace("WEBP", "WebP");
  return format && `; export the ${format} picture as a PNG named ${wanted}`;
}

/** Throws `not-found` for a folder without `map.png`, and points to a file that may be meant for it. */
export function refuseFolder(path: string, fileNames: readonly string[] = []): never {
  const near = fileNames.filter((name) => /^map\./i.test(name)).sort()[0];
  const advice = near ? `, only ${quote(near)}${exportAdvice(near, "map.png") ?? ""}` : "";
  throw fileError("not-found", path, `there is no map.png${advice}`);
}

/** Warnings for files that are not read although their names are nearly right, such as `rules.xml.txt`. */
function misnamedFiles(fileNames: readonly string[]): string[] {
  const stem = (name: string): string =>
    name
      .toLowerCase()
      .split(".")[0]
      .replace(/[\s_-]|s$/g, "");
  const present = MAP_FILES.filter((name) => matchName(fileNames, name)).map(stem);
  const missing = MAP_FILES.filter((name) => name !== "README" && !present.includes(stem(name)));
  return fileNames
    .filter(
      (name) => (/\.(png|xml|txt)$/i.test(name) || OTHER_PICTURES.test(name)) && !matchName(MAP_FILES, name),
    )
    .sort()
    .flatMap((name) => {
      const meant = missing.filter((other) => stem(other) === stem(name));
      if (meant.length === 0) return [];
      const png = meant.find((other) => other.endsWith(".png"));
      return [`${quote(name)} is not read${(png && exportAdvice(name, png)) ?? suggestion(name, meant)}`];
    });
}

/** Warnings for files that seem to be meant for the map, and are not read. */
export function unreadFiles({ fileNames = [], neighbours = [] }: MapFolder): string[] {
  const beside = MAP_FILES.filter((name) => name !== "map.png" && matchName(neighbours, name));
  if (beside.length === 0) return misnamedFiles(fileNames);
  return [
    `map.png was named alone, so its folder's ${beside.join(", ")} went unread; name the folder instead`,
  ];
}
