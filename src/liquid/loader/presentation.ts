// What a map says beyond its level: who made it, how it looks and who plays on it.
import { COLORS, type Color } from "../level/colors.js";
import { DEFAULT_LINEUP, type BotKind, type Lineup } from "../level/lineup.js";
import type { Looks, Picture } from "../level/looks.js";
import { tolerate } from "./errors.js";
import { LOOK_FILES, type MapFile, type MapFolder } from "./files.js";
import { toGrey } from "./grey.js";
import { decodePicture } from "./pictures.js";
import { averagePlane } from "./planes.js";
import type { Settings, Warn } from "./settings.js";
import { decodeText } from "./text.js";

/** What `metadata.xml` says. It is a stranger's text: escape it before showing it in a page or terminal. */
export interface MapMetadata {
  /** The map's name, if it has no title. */
  readonly title: string;
  readonly author: string;
  /** The text of its README, if it has no description. */
  readonly description: string;
  readonly license: string;
}

/** Reads a file that the level does not depend on. One that cannot be used is warned of, and counts as absent. */
async function useOptional<T>(
  folder: MapFolder,
  fileName: string,
  warn: Warn,
  use: (file: MapFile) => T | Promise<T>,
): Promise<T | undefined> {
  try {
    const file = await folder.read(fileName);
    return file && (await use(file));
  } catch (error) {
    warn(`${tolerate(error)}; going on without it`);
    return undefined;
  }
}

/** The text of the README, if the settings leave the description to it. */
export async function readReadme(folder: MapFolder, settings: Settings, warn: Warn): Promise<string> {
  if (settings.description) return "";
  const text = await useOptional(folder, "README", warn, ({ bytes, path }) => decodeText(bytes, path));
  return text?.trim() ?? "";
}

/** The metadata among the settings. */
export function metadataOf(settings: Settings, name: string, readme = ""): MapMetadata {
  const text = (key: string): string => String(settings[key] ?? "");
  return {
    title: text("title") || name,
    author: text("author"),
    description: text("description") || readme,
    license: text("license"),
  };
}

/** The lineup among the settings. */
export function lineupOf(settings: Settings): Lineup {
  const get = <T>(key: string, fallback: T): T => (settings[key] as T | undefined) ?? fallback;
  return {
    players: DEFAULT_LINEUP.players.map((color, index) => get<Color>(`player${index + 1}-color`, color)),
    bots: DEFAULT_LINEUP.bots.map(({ kind, color }, index) => ({
      kind: get<BotKind>(`bot${index + 1}-ai`, kind),
      color: get<Color>(`bot${index + 1}-color`, color),
    })),
    botCount: get("nb-bots", DEFAULT_LINEUP.botCount),
    botIq: get("bot-iq", DEFAULT_LINEUP.botIq),
    botSpeed: get("bot-speed", DEFAULT_LINEUP.botSpeed),
  };
}

function withoutGaps<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}

/** A map's textures and cursors, by their roles. */
export type LookPictures = Partial<Record<keyof typeof LOOK_FILES, Picture>>;

/** Decodes each picture under the first of its names that can be used. `pause` is awaited before each. */
export async function readLookPictures(
  folder: MapFolder,
  warn: Warn,
  pause: () => Promise<void>,
): Promise<LookPictures> {
  const pictures: LookPictures = {};
  const decode = (file: MapFile): Promise<Picture> => pause().then(() => decodePicture(file));
  for (const role of Object.keys(LOOK_FILES) as (keyof typeof LOOK_FILES)[]) {
    for (const name of LOOK_FILES[role]) pictures[role] ??= await useOptional(folder, name, warn, decode);
  }
  return pictures;
}

/** The looks in the settings and pictures. */
export function looksOf(settings: Settings, pictures: LookPictures): Looks {
  const { texture, textureAlpha, cursor, cursorColor } = pictures;
  if (texture && textureAlpha) {
    const alpha = averagePlane(toGrey(textureAlpha), texture).data;
    for (let pixel = 0; pixel < alpha.length; pixel++) texture.data[pixel * 4 + 3] = alpha[pixel];
  }
  const number = (key: string): number | undefined => settings[key] as number | undefined;
  // The base colours are meant for menus too, and some maps make them equal, which would hide the walls.
  const base = number("color-base-fg") === number("color-base-bg") ? () => undefined : number;
  const teamColors = withoutGaps(
    Object.fromEntries(COLORS.map((color) => [color, number(`team-color-${color}`)])),
  );
  return withoutGaps({
    texture,
    cursor,
    cursorColor,
    floorColor: number("view-color-map-bg") ?? base("color-base-bg"),
    wallColor: number("view-color-map-fg") ?? base("color-base-fg"),
    teamColors: Object.keys(teamColors).length > 0 ? teamColors : undefined,
    hiddenLayerAlpha: number("hidden-layer-alpha"),
    keepRatio: settings["keep-ratio"] as boolean | undefined,
  });
}
