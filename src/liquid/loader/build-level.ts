// Makes a map's level from its pictures and settings.
import { keepLargestArea } from "../level/connect.js";
import type { Shape } from "../level/coordinates.js";
import { checkLevelSize, createLevel, type Level } from "../level/level.js";
import { RULES } from "../level/rule-table.js";
import { resolveRules, type Rules } from "../level/rules.js";
import { fileError } from "./errors.js";
import type { MapFile } from "./files.js";
import { layersOf, readFloor, readTerrain, type Drawing, type ReadGrey } from "./geometry.js";
import { isPlainGrey, toGrey, toLegacyGrey } from "./grey.js";
import { orientationIn, UPRIGHT } from "./orientation.js";
import { decodeExact, measurePng } from "./pictures.js";
import type { Size } from "./planes.js";
import { exifOf } from "./png-chunks.js";
import type { MapStage } from "./progress.js";
import { greaseWalls, resampleFloor } from "./resample.js";
import { DEFAULT_HINTS, type Hints } from "./setting-table.js";
import { pickGroup, type Settings, type Warn } from "./settings.js";
import { checkSizeRequest, guessPace, hintedSize, requestedSize, type SizeRequest } from "./sizing.js";
import { doubtAbout } from "./stray-floor.js";

/** One load: the map's files, its settings from each place and merged, and where to report. */
export interface Load {
  readonly files: ReadonlyMap<string, MapFile>;
  readonly defaults: Settings;
  readonly own: Settings;
  readonly forced: Settings;
  readonly settings: Settings;
  readonly warn: Warn;
  readonly pause: (stage: MapStage) => Promise<void>;
}

/** A map's level, and the one that `legacy-pictures` would give if that is another. */
export interface Levels {
  readonly level: Level;
  readonly legacy?: Level;
}

/** All that is known of a level before a picture is decoded. */
interface Plan {
  readonly layers: readonly MapFile[];
  readonly drawn: Shape & { readonly rules: Rules };
  readonly size: Size;
  readonly hints: Hints;
  readonly guessesPace: boolean;
}

const FLOOR_IS = "floor is what looks lighter than mid-grey on white";
const KEEP_LEGACY = "set legacy-pictures to true in hints.xml";

function planLevel({ files, settings, warn }: Load, request: SizeRequest): Plan {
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
  const guessesPace = (requested || hints.resample) && hints["guess-moves-per-sec"];
  return { layers, drawn, size, hints, guessesPace };
}

function pacedRules({ defaults, own, forced, warn }: Load, { drawn, size, hints }: Plan): Rules {
  const wantedRate = Number(defaults["rounds-per-sec"] ?? RULES["rounds-per-sec"].default);
  const pace = guessPace(size, hints.speed, wantedRate, forced as Partial<Rules>);
  const replaced = Object.entries(pace)
    .filter(([key, value]) => forced[key] === undefined && (own[key] ?? value) !== value)
    .map(([key]) => key);
  if (replaced.length > 0) {
    warn(
      `rules.xml: the guessed pace replaces ${replaced.join(" and ")}; set guess-moves-per-sec to false in hints.xml to keep yours`,
    );
  }
  return { ...drawn.rules, ...pace };
}

/** The drawing, and after it the legacy reading of the pictures if that is another. */
async function readDrawings({ files, warn, pause }: Load, plan: Plan): Promise<Drawing[]> {
  const read = async (readGrey: ReadGrey): Promise<Drawing> => ({
    floor: await readFloor(plan.layers, plan.drawn, readGrey),
    terrain: await readTerrain(files, plan.size, readGrey),
  });
  const isLegacy = plan.hints["legacy-pictures"];
  let mayDiffer = false;
  const drawing = await read(async (file, name) => {
    await pause("decoding");
    const picture = decodeExact(file);
    if (orientationIn(exifOf(file.bytes)) !== UPRIGHT) {
      warn(`${name}: its Exif orientation is ignored; turn the pixels themselves and save it again`);
    }
    // The legacy reading is the quicker, and the same for plain greys.
    if (isLegacy || isPlainGrey(picture)) return toLegacyGrey(picture);
    mayDiffer = true;
    return toGrey(picture);
  });
  if (!mayDiffer) return [drawing];
  const legacy = await read(async (file) => {
    await pause("decoding");
    return toLegacyGrey(decodeExact(file));
  });
  const [ours, theirs] = [drawing, legacy].map(({ floor, terrain }) => [floor, ...Object.values(terrain)]);
  const same = ours.every((plane, index) => isSame(plane, theirs[index]));
  return same ? [drawing] : [drawing, legacy];
}

function isSame(a: Uint8Array, b: Uint8Array): boolean {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

async function toLevel(load: Load, plan: Plan, drawing: Drawing): Promise<Level> {
  const { warn, pause } = load;
  const { drawn, size, hints } = plan;
  let { floor } = drawing;
  await pause("resampling");
  const area = keepLargestArea(drawn, floor);
  const doubt = doubtAbout(drawn, floor, area);
  if (doubt) warn(doubt);
  if (size.width !== drawn.width || size.height !== drawn.height) {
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
  const rules = plan.guessesPace ? pacedRules(load, plan) : drawn.rules;
  return createLevel({ ...drawn, ...size, floor, terrain: drawing.terrain, rules }, { onWarning: warn });
}

/** Builds the level at the size that the caller or the hints ask for. */
export async function buildLevels(load: Load, request: SizeRequest): Promise<Levels> {
  const plan = planLevel(load, request);
  const drawings = await readDrawings(load, plan);
  const [drawing, older] = drawings.filter(({ floor }) => floor.includes(1));
  if (!drawing) throw fileError("bad-map", plan.layers[0].path, `it is all wall; ${FLOOR_IS}`);
  // A map that has ever loaded must go on loading, or its stored games could not be opened.
  if (drawing !== drawings[0]) {
    load.warn(
      `map.png is all wall, as ${FLOOR_IS}, so its stored colours are used; lighten the floor, or ${KEEP_LEGACY}`,
    );
  } else if (older?.floor.includes(0) && !drawing.floor.includes(0)) {
    load.warn(
      `map.png has no wall, as ${FLOOR_IS}, and so is all that is transparent; paint the walls black, or ${KEEP_LEGACY}`,
    );
  }
  const level = await toLevel(load, plan, drawing);
  const legacy = older && (await toLevel({ ...load, warn: () => undefined }, plan, older));
  return legacy && legacy.checksum !== level.checksum ? { level, legacy } : { level };
}
