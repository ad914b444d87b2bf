// The maps that the page has: those that ship with the library, and the player's own.
import { createLevel, listMaps, loadMap, type GameMap, type Level, type Looks } from "liquid-lockstep";
import { choices, choose, type Choices } from "../page/choices.js";
import { readShelf, writeShelf } from "./shelf.js";

/** The oldest of the player's maps gives way past this many. */
const MAX_OWN = 8;
/** Keeps the names of the player's maps apart from the bundled ones. */
const OWN_PREFIX = "own:";

/** Where a match is played. */
export interface Setting {
  readonly title: string;
  readonly level: Level;
  readonly looks: Looks;
}

let bundled: GameMap[] = [];
let own: GameMap[] = [];

/** The rest of this file needs it done. */
export async function loadCatalog(): Promise<void> {
  const loading = (await listMaps()).map(({ name }) => loadMap(name));
  [own, ...bundled] = await Promise.all([readShelf(), ...loading]);
}

export function allMaps(): GameMap[] {
  return [...bundled, ...own];
}

export function chosenMap(): GameMap {
  return allMaps().find(({ name }) => name === choices.map) ?? bundled[0];
}

/** Adds a map in place of any with its title, and chooses it. */
export async function addOwnMap(map: GameMap): Promise<void> {
  const name = OWN_PREFIX + map.metadata.title;
  own = [...own.filter((other) => other.name !== name), { ...map, name }].slice(-MAX_OWN);
  await writeShelf(own);
  choose({ map: name });
}

/** A chosen mode as it plays on a level: "respawn" or "last". */
export function modeOn({ rules }: Level, mode = "map"): string {
  return mode !== "map" ? mode : rules["respawn-team"] ? "respawn" : "last";
}

/** A map's level with the chosen mode and length. */
export function levelFor(map: Level, { mode, seconds }: Pick<Choices, "mode" | "seconds">): Level {
  const time = seconds === "map" ? map.rules["total-time"] : Number(seconds);
  const rules = { ...map.rules, "respawn-team": Number(modeOn(map, mode) === "respawn"), "total-time": time };
  return createLevel({ ...map, rules });
}

/** The map that a level was made from, if the page has it. Only their rules may differ. */
export function mapOf(level: Level): GameMap | undefined {
  return [chosenMap(), ...allMaps()]
    .filter(({ width, freeCells }) => width === level.width && freeCells === level.freeCells)
    .find((map) => createLevel({ ...map, rules: level.rules }).checksum === level.checksum);
}

/** Rooms and replays carry a level but no looks. A map that we have lends its own. */
export function settingOf(level: Level, title: string | undefined): Setting {
  const map = mapOf(level);
  return { title: title || map?.metadata.title || "Someone's map", level, looks: map?.looks ?? {} };
}
