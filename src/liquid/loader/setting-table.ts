import { COLORS } from "../level/colors.js";
import { LEVEL_LIMITS } from "../level/level.js";
import { BOT_KINDS, DEFAULT_LINEUP } from "../level/lineup.js";
import { RULE_KEYS, RULES } from "../level/rule-table.js";
import type { SETTING_GROUPS } from "./files.js";

/** A file of settings, without its `.xml`. */
export type SettingGroup = (typeof SETTING_GROUPS)[number];

/** What a key takes. */
export type SettingType =
  | { readonly type: "integer" | "float"; readonly min: number; readonly max: number }
  | { readonly type: "choice"; readonly choices: readonly string[] }
  | { readonly type: "boolean" | "color" | "text" };

/** A key's type and the file that it belongs in. */
export type Setting = SettingType & { readonly group: SettingGroup };

/** The values of `hints.xml` where it is silent. */
export const DEFAULT_HINTS = {
  resample: true,
  "min-map-width": 40,
  "min-map-height": 30,
  "min-map-surface": 3600,
  "max-map-width": 1500,
  "max-map-height": 1000,
  "max-map-surface": 1_000_000,
  "fighter-scale": 1,
  "wall-grease": 0,
  speed: 1,
  "guess-moves-per-sec": true,
  "legacy-pictures": false,
};

/** How a picture becomes a level. */
export type Hints = Readonly<typeof DEFAULT_HINTS>;

/** Keys of Liquid War 6 that tune its menus, music, display or choice of size. They pass without a warning. */
const UNUSED: Partial<Record<SettingGroup, RegExp>> = {
  hints:
    /^((background|hud|menu|system|view)-color-auto|guess-colors|(up|down)size-using-(bench-value|fighter-scale))$/,
  style:
    /^((animation|background|hud|menu|music|system)-[a-z-]+|view-(style|color-cursor-[fb]g)|color-alternate-[fb]g|team-color-dead|colorize(-cursor)?|blink-cursor|cursor-size|pixelize|waves|[xy]-wrap|zoom(-min|-max)?)$/,
  metadata: /^vanilla-exp$/,
};

/** The file in which `key` is accepted and has no effect, if there is one. */
export function unusedIn(key: string): SettingGroup | undefined {
  return (Object.keys(UNUSED) as SettingGroup[]).find((group) => UNUSED[group]?.test(key));
}

function buildTable(): Map<string, Setting> {
  const table = new Map<string, Setting>();
  const add = (group: SettingGroup, keys: readonly string[], type: SettingType): void => {
    for (const key of keys) table.set(key, { ...type, group });
  };
  const integer = (min: number, max: number): SettingType => ({ type: "integer", min, max });
  const float = (min: number, max: number): SettingType => ({ type: "float", min, max });
  const bots = DEFAULT_LINEUP.bots.map((_, index) => `bot${index + 1}`);
  const players = DEFAULT_LINEUP.players.map((_, index) => `player${index + 1}`);

  for (const key of RULE_KEYS) add("rules", [key], integer(RULES[key].min, RULES[key].max));

  add("hints", ["resample", "guess-moves-per-sec", "legacy-pictures"], { type: "boolean" });
  add(
    "hints",
    ["min-map-width", "min-map-height", "max-map-width", "max-map-height"],
    integer(1, LEVEL_LIMITS.side),
  );
  add("hints", ["min-map-surface", "max-map-surface"], integer(1, LEVEL_LIMITS.cells));
  add("hints", ["fighter-scale", "speed"], float(0.01, 100));
  add("hints", ["wall-grease"], integer(-5, 5));

  add(
    "style",
    COLORS.map((color) => `team-color-${color}`),
    { type: "color" },
  );
  add("style", ["color-base-fg", "color-base-bg", "view-color-map-fg", "view-color-map-bg"], {
    type: "color",
  });
  add("style", ["hidden-layer-alpha"], float(0, 1));
  add("style", ["keep-ratio"], { type: "boolean" });

  add("teams", ["nb-bots"], integer(0, bots.length));
  add("teams", ["bot-iq"], integer(0, 200));
  add("teams", ["bot-speed"], float(0, 100));
  add(
    "teams",
    bots.map((bot) => `${bot}-ai`),
    { type: "choice", choices: BOT_KINDS },
  );
  add(
    "teams",
    [...bots, ...players].map((who) => `${who}-color`),
    { type: "choice", choices: COLORS },
  );

  add("metadata", ["title", "author", "description", "license"], { type: "text" });
  return table;
}

/** Every key that has an effect. */
export const SETTINGS: ReadonlyMap<string, Setting> = /* @__PURE__ */ buildTable();
