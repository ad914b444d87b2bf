import { listMaps, loadMap, type GameMap, type Level } from "liquid-lockstep";
import type { Setting } from "./match.js";

/** The maps that the player has dropped. */
export const ownMaps: GameMap[] = [];

/** The maps that ship with the library. */
export const bundledMaps: Promise<GameMap[]> = listMaps().then((listings) =>
  Promise.all(listings.map(({ name }) => loadMap(name))),
);

/** The map with this level, if the page has it. */
export async function findMap(levelChecksum: string): Promise<GameMap | undefined> {
  return [...ownMaps, ...(await bundledMaps)].find(({ checksum }) => checksum === levelChecksum);
}

/** Rooms and replays carry a level but no looks. A map that we have with the same level lends its own. */
export async function settingOf(level: Level, title: string | undefined): Promise<Setting> {
  const map = await findMap(level.checksum);
  return { title: map?.metadata.title ?? (title || "Someone's map"), level, looks: map?.looks ?? {} };
}
