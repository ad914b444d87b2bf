// Keeps the player's own maps across reloads. A loaded map is plain data, so IndexedDB takes it as it is.
import type { GameMap } from "liquid-lockstep";

const STORE = "maps";
const KEY = "own";

function settled<Result>(request: IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** Where the browser blocks storage, it does nothing, and maps last as long as the page. */
async function withStore<Result>(
  use: (store: IDBObjectStore) => IDBRequest<Result>,
): Promise<Result | undefined> {
  try {
    const opening = indexedDB.open("liquid-lockstep");
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    const database = await settled(opening);
    const request = use(database.transaction(STORE, "readwrite").objectStore(STORE));
    database.close();
    return await settled(request);
  } catch {
    return undefined;
  }
}

export async function readShelf(): Promise<GameMap[]> {
  return (await withStore<GameMap[]>((store) => store.get(KEY))) ?? [];
}

export async function writeShelf(maps: readonly GameMap[]): Promise<void> {
  await withStore((store) => store.put(maps, KEY));
}
