export { levelFromAscii, type AsciiOptions } from "../level/ascii.js";
export { generateLevel, type GenerateOptions, type LevelKind } from "../level/generate.js";
export { MAP_LIMITS } from "./limits.js";
export { listMaps, type ListMapsOptions, type MapListing } from "./list-maps.js";
export { loadMap, type GameMap, type LoadMapOptions } from "./load-map.js";
export type { MapMetadata } from "./presentation.js";
export type { MapProgress } from "./progress.js";
export type { MapSource } from "./source.js";
export { decodeText } from "./text.js";
