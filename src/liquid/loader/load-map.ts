import { LockstepError } from "../../base/errors.js";
import { quote, suggestion } from "../../base/text.js";
import { keepLargestArea } from "../level/connect.js";
import { checkLevelSize, createLevel, type Level } from "../level/level.js";
import type { Lineup } from "../level/lineup.js";
import type { Looks } from "../level/looks.js";
import { RULES } from "../level/rule-table.js";
import { resolveRules, type Rules } from "../level/rules.js";
import { checkAborted, fileError } from "./errors.js";
import { LOOK_FILES, MAP_FILES, misnamedFiles, refuseFolder, SETTING_GROUPS } from "./files.js";
import type { MapFile, MapFolder } from "./files.js";
import { layersOf, readFloor, readTerrain } from "./geometry.js";
import { measurePng } from "./pictures.js";
import type { Size } from "./planes.js";
import { lineupOf, looksOf, metadataOf, type MapMetadata } from "./presentation.js";
import { createPause, type MapProgress, type MapStage } from "./progress.js";
import { greaseWalls, resampleFloor } from "./resample.js";
import { DEFAULT_HINTS, type Hints } from "./setting-table.js";
import { pickGroup, readGivenSettings, readSettingsFile, type Settings, type Warn } from "./settings.js";
import { checkSizeRequest, guessPace, hintedSize, requestedSize, type SizeRequest } from "./sizing.js";
import { checkSearchPath, openSource, type MapSource } from "./source.js";

/** A level with all else that its map says. It is plain data, so a worker can post it. */
export interface GameMap extends Level {
  /** The name of its folder or file. */
  readonly name: string;
  readonly metadata: MapMetadata;
  readonly looks: Looks;
  readonly lineup: Lineup;
  /** What was ignored, clamped or walled up, a line each. */
  readonly warnings: string[];
}

/** Options of {@link loadMap}. A size given here outranks every hint, `resample` included. */
export interface LoadMapOptions {
  /** The level's width in cells. Given alone, the height follows from the picture's proportions. */
  readonly width?: number;
  /** The level's height in cells. Given alone, the width follows from the picture's proportions. */
  readonly height?: number;
  /** The most cells in a layer, in the picture's proportions. It cannot go with `width` or `height`. */
  readonly cells?: number;
  /** Values for keys that the map's files leave out: rules, hints, style, teams or metadata. */
  readonly defaults?: Readonly<Record<string, number | boolean | string | undefined>>;
  /** Values that win over the map's files. Here and in `defaults`, text is read as it is in a file. */
  readonly force?: Readonly<Record<string, number | boolean | string | undefined>>;
  /** Folders in which to look for a name, before those of `LW6_MAP_PATH` and the bundled maps. */
  readonly searchPath?: readonly string[];
  /** False skips the texture and cursor pictures, which take most of the time. The level is the same. */
  readonly textures?: boolean;
  /** Aborts a download at once, and other work after the step in hand. */
  readonly signal?: AbortSignal;
  /** Called between the steps of the work. */
  readonly onProgress?: (progress: MapProgress) => void;
}

const OPTION_NAMES = [
  "defaults",
  "force",
  "width",
  "height",
  "cells",
  "searchPath",
  "textures",
  "signal",
  "onProgress",
];

/** One load: the map's files, its settings from each place and merged, and where to report. */
interface Load {
  readonly files: ReadonlyMap<string, MapFile>;
  readonly defaults: Settings;
  readonly own: Settings;
  readonly forced: Settings;
  readonly settings: Settings;
  readonly warn: Warn;
  readonly pause: (stage: MapStage) => Promise<void>;
}

function checkOptionNames(options: LoadMapOptions): void {
  const unknown = Object.keys(options).find((name) => !OPTION_NAMES.includes(name));
  if (unknown === undefined) return;
  const advice = suggestion(unknown, OPTION_NAMES) || "; rules and hints go in force or defaults";
  throw new LockstepError("bad-argument", `loadMap has no option ${quote(unknown)}${advice}`);
}

async function readFiles(folder: MapFolder, textures: boolean): Promise<Map<string, MapFile>> {
  const skipped = textures ? [] : Object.values(LOOK_FILES).flat();
  const names = MAP_FILES.filter((name) => !skipped.includes(name));
  // Waiting for all makes the first error the same one every time, and leaves no read running.
  const results = await Promise.allSettled(names.map((name) => folder.read(name)));
  const files = new Map<string, MapFile>();
  results.forEach((result, index) => {
    if (result.status === "rejected") throw result.reason;
    if (result.value) files.set(names[index], result.value);
  });
  if (!files.has("map.png")) refuseFolder(folder.path, folder.fileNames);
  return files;
}

function pacedRules({ defaults, own, forced, warn }: Load, rules: Rules, size: Size, speed: number): Rules {
  const wantedRate = Number(defaults["rounds-per-sec"] ?? RULES["rounds-per-sec"].default);
  const pace = guessPace(size, speed, wantedRate, forced as Partial<Rules>);
  const replaced = Object.entries(pace)
    .filter(([key, value]) => forced[key] === undefined && (own[key] ?? value) !== value)
    .map(([key]) => key);
  if (replaced.length > 0) {
    warn(
      `rules.xml: the guessed pace replaces ${replaced.join(" and ")}; set guess-moves-per-sec to false in hints.xml to keep yours`,
    );
  }
  return { ...rules, ...pace };
}

async function buildLevel(load: Load, request: SizeRequest): Promise<Level> {
  const { files, settings, warn, pause } = load;
  const hints = { ...DEFAULT_HINTS, ...pickGroup(settings, "hints") } as Hints;
  const rules = resolveRules(pickGroup(settings, "rules") as Partial<Rules>);
  const layers = layersOf(files, warn);
  const [{ width, height }] = layers.map(measurePng);
  const drawn = { width, height, depth: layers.length, rules };
  const requested = checkSizeRequest(request);
  const size = requested
    ? requestedSize(drawn, request)
    : hints.resample
      ? hintedSize(drawn, drawn.depth, hints)
      : { width, height };
  try {
    for (const each of [drawn, size]) checkLevelSize(each.width, each.height, drawn.depth);
  } catch (error) {
    throw fileError("too-large", layers[0].path, (error as Error).message);
  }

  let floor = await readFloor(layers, drawn, () => pause("decoding"));
  const terrain = await readTerrain(files, size, () => pause("decoding"));
  if (size.width !== width || size.height !== height) {
    await pause("resampling");
    const area = keepLargestArea(drawn, floor);
    if (area.dropped > 0) {
      warn(
        `walled up ${area.dropped} floor pixels that are cut off from the largest area (${area.kept} pixels)`,
      );
    }
    await pause("resampling");
    floor = resampleFloor(drawn, area.floor, size);
  }
  await pause("resampling");
  floor = greaseWalls({ ...drawn, ...size }, floor, hints["wall-grease"]);
  const guessed = (requested || hints.resample) && hints["guess-moves-per-sec"];
  return createLevel(
    {
      ...drawn,
      ...size,
      floor,
      terrain,
      rules: guessed ? pacedRules(load, rules, size, hints.speed) : rules,
    },
    { onWarning: warn },
  );
}

/**
 * Loads a Liquid War 6 map. The level depends on the files and the options alone, so peers that share both
 * get the same checksum. Values come from the built-in defaults, `defaults`, the map's files and `force`,
 * the later winning.
 *
 * @throws LockstepError `not-found` if there is no such map or it has no `map.png`; `bad-map` or `bad-text`,
 * naming the file, if one is broken; `file-error` if the disk or network fails; `too-large` past
 * `MAP_LIMITS`; `bad-rule` for an unknown key or unreadable value in `defaults` or `force`;
 * `bad-argument`; `aborted`.
 */
export async function loadMap(source: MapSource, options: LoadMapOptions = {}): Promise<GameMap> {
  const { signal, onProgress, textures = true } = options;
  const warnings: string[] = [];
  const warn: Warn = (message) => void warnings.push(message);
  checkOptionNames(options);
  checkSizeRequest(options);
  const defaults = readGivenSettings("defaults", options.defaults, warn);
  const forced = readGivenSettings("force", options.force, warn);
  checkAborted(signal);

  // Nothing is awaited before this, since a browser empties a drop once its event has been handled.
  const folder = await openSource(source, checkSearchPath(options.searchPath), signal);
  const pause = createPause(signal, onProgress);
  await pause("reading");
  const files = await readFiles(folder, textures);
  misnamedFiles(folder).forEach(warn);
  const own: Settings = {};
  for (const group of SETTING_GROUPS) {
    const file = files.get(`${group}.xml`);
    if (file) Object.assign(own, readSettingsFile(group, file, warn));
  }
  const settings = { ...defaults, ...own, ...forced };

  const level = await buildLevel({ files, defaults, own, forced, settings, warn, pause }, options);
  const looks = await looksOf(settings, files, warn, () => pause("textures"));
  const metadata = metadataOf(settings, folder.name, files.get("README"));
  await pause("done");
  return Object.freeze({
    ...level,
    name: folder.name,
    metadata,
    looks,
    lineup: lineupOf(settings),
    warnings,
  });
}
