import type { MapFolder } from "./files.js";

/** A map that a host found along the search path, not yet opened. */
export interface HostedMap {
  readonly name: string;
  readonly location: string;
  open(): Promise<MapFolder>;
}

/** How a platform finds maps. package.json picks Node's or the web's as `#map-host`. */
export interface MapHost {
  /** Opens a path, a URL, or a name along the search path. Gives nothing if there is no such map. */
  open(
    source: string | URL,
    searchPath: readonly string[],
    signal?: AbortSignal,
  ): Promise<MapFolder | undefined>;
  /** The maps along the search path, in its order. */
  list(searchPath: readonly string[]): Promise<HostedMap[]>;
}
