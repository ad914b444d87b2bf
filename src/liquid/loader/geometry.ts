// From a map's pictures to the planes of its level.
import { ONE_WAY, type Terrain } from "../level/level.js";
import { LAYER_FILES, SHADED_TERRAIN, type MapFile } from "./files.js";
import { averagePlane, type Plane, type Size } from "./planes.js";
import type { Warn } from "./settings.js";

const WHITE = 255;

const DARKEST_FLOOR = 128;

/** What a map's pictures show: the floor at the size of `map.png`, and the terrain at the playing size. */
export interface Drawing {
  readonly floor: Uint8Array;
  readonly terrain: Terrain;
}

/** Decodes a picture into greys. `name` is the one that it has in every map. */
export type ReadGrey = (file: MapFile, name: string) => Promise<Plane>;

/** The layers' files from the top. One that is missing ends the stack. */
export function layersOf(files: ReadonlyMap<string, MapFile>, warn: Warn): MapFile[] {
  const layers: MapFile[] = [];
  LAYER_FILES.forEach((name, z) => {
    const file = files.get(name);
    if (file && z === layers.length) layers.push(file);
    else if (file) warn(`${name} is ignored, because there is no ${LAYER_FILES[layers.length]}`);
  });
  return layers;
}

/** The floor of all layers, at the size of the first. */
export async function readFloor(
  layers: readonly MapFile[],
  size: Size,
  readGrey: ReadGrey,
): Promise<Uint8Array> {
  const area = size.width * size.height;
  const floor = new Uint8Array(area * layers.length);
  for (const [z, layer] of layers.entries()) {
    const grey = averagePlane(await readGrey(layer, LAYER_FILES[z]), size).data;
    for (let cell = 0, at = z * area; cell < area; cell++, at++)
      floor[at] = grey[cell] < DARKEST_FLOOR ? 0 : 1;
  }
  return floor;
}

/** The terrain at the playing size. */
export async function readTerrain(
  files: ReadonlyMap<string, MapFile>,
  size: Size,
  readGrey: ReadGrey,
): Promise<Terrain> {
  const terrain: { -readonly [Kind in keyof Terrain]: Uint8Array } = {};
  for (const kind of SHADED_TERRAIN) {
    const file = files.get(`${kind}.png`);
    if (!file) continue;
    terrain[kind] = averagePlane(await readGrey(file, `${kind}.png`), size).data.map((grey) => WHITE - grey);
  }
  for (const [way, bit] of Object.entries(ONE_WAY)) {
    const file = files.get(`one-way-${way}.png`);
    if (!file) continue;
    const picture = await readGrey(file, `one-way-${way}.png`);
    const { data } = picture;
    for (let pixel = 0; pixel < data.length; pixel++) data[pixel] = data[pixel] === WHITE ? 0 : WHITE;
    // A cell is one-way if any of its pixels is, so that a thin gate still closes its corridor.
    const marked = averagePlane(picture, size).data;
    const oneWay = (terrain.oneWay ??= new Uint8Array(marked.length));
    for (let cell = 0; cell < marked.length; cell++) if (marked[cell] > 0) oneWay[cell] |= bit;
  }
  return terrain;
}
