import { realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { LockstepError } from "../base/errors.js";
import { printable } from "../base/text.js";
import { RULE_KEYS, RULES } from "../level/rule-table.js";
import { MAP_FILES, matchName } from "../loader/files.js";
import type { GameMap } from "../loader/load-map.js";
import { openMap, type Settings } from "./options.js";
import { print } from "./progress.js";

/** The options of `inspect` that concern a map. */
export interface InspectMapOptions {
  readonly set?: Settings;
  readonly json?: boolean;
  readonly png?: string;
  readonly scale?: number;
  readonly plain?: boolean;
}

const LABEL_WIDTH = 13;
const EDGES: Readonly<Record<number, string>> = { 0: "closed", 1: "wraps", [-1]: "wraps mirrored" };

/** Prints a value as one line of JSON. What could drive a terminal is escaped, and parses back the same. */
export function printJson(value: unknown): void {
  print(printable(JSON.stringify(value)));
}

function describe(map: GameMap): [label: string, text: string][] {
  const { width, height, depth, freeCells, rules, metadata, lineup } = map;
  const bots = lineup.bots.slice(0, lineup.botCount).map(({ color, kind }) => `${color} (${kind})`);
  const changed = RULE_KEYS.filter((key) => rules[key] !== RULES[key].default);
  return [
    ["title", metadata.title],
    ["author", metadata.author],
    ["description", metadata.description.replace(/\s+/g, " ")],
    ["license", metadata.license],
    ["size", `${width}x${height}, ${depth} ${depth === 1 ? "layer" : "layers"}`],
    ["floor", `${freeCells} cells (${Math.round((100 * freeCells) / (width * height * depth))}%)`],
    ["edges", `x ${EDGES[rules["x-polarity"]]}, y ${EDGES[rules["y-polarity"]]}`],
    ["terrain", Object.keys(map.terrain).join(", ").replace("oneWay", "one-way")],
    ["bots", bots.join(", ")],
    ["checksum", map.checksum],
    ...changed.map((key, index): [string, string] => [
      index === 0 ? "rules" : "",
      `${key} = ${rules[key]} (default ${RULES[key].default})`,
    ]),
  ];
}

function realPathOf(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

/** Refuses a preview that would replace the map or become one of its files. */
function checkPreviewPath(source: string, png: string): void {
  const inside = MAP_FILES.map((name) => realPathOf(join(source, name)));
  const [map, target] = [source, png].map(realPathOf);
  const joinsMap =
    map !== undefined && realPathOf(dirname(png)) === map && matchName(MAP_FILES, basename(png));
  if (joinsMap || (target !== undefined && (target === map || inside.includes(target)))) {
    throw new LockstepError(
      "bad-argument",
      `--png: ${png} would be written over the map; choose another name`,
    );
  }
}

async function writePreview(
  map: GameMap,
  path: string,
  { scale = 1, plain }: InspectMapOptions,
): Promise<void> {
  const { checkScale, encodePng } = await import("./picture.js");
  const { createRenderer } = await import("../render/renderer.js");
  const { writeFileAtomic } = await import("../node/files.js");
  checkScale(map, scale);
  const picture = { width: map.width, height: map.height, data: new Uint8Array(map.width * map.height * 4) };
  createRenderer(map, plain ? { looks: {} } : {}).drawMap(picture.data);
  writeFileAtomic(path, encodePng(picture, scale));
}

/** Loads a map and prints what it became. Its warnings go to stderr. */
export async function inspectMap(source: string, options: InspectMapOptions): Promise<void> {
  const { set, json, png } = options;
  if (png !== undefined) checkPreviewPath(source, png);
  const map = await openMap(source, { set });
  if (png !== undefined) await writePreview(map, png, options);
  if (json) {
    const { name, width, height, depth, freeCells, checksum, rules, metadata, lineup, warnings } = map;
    const terrain = Object.keys(map.terrain);
    return printJson({
      name,
      width,
      height,
      depth,
      freeCells,
      checksum,
      terrain,
      rules,
      metadata,
      lineup,
      warnings,
    });
  }
  for (const [label, text] of describe(map)) if (text) print(label.padEnd(LABEL_WIDTH) + printable(text));
}
