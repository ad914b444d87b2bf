import { mapHost } from "#map-host";
import { messageOf } from "../../base/errors.js";
import { checkOptionNames } from "../../base/options.js";
import { bundledNames, openBundled } from "./bundled.js";
import type { HostedMap } from "./host.js";
import { metadataOf, readReadme, type MapMetadata } from "./presentation.js";
import { readSettingsFile } from "./settings.js";
import { checkSearchPath } from "./source.js";

/** A map that {@link listMaps} found. */
export interface MapListing {
  /** What to give `loadMap`, such as `"arena"` or `"classic/fish"`. */
  readonly name: string;
  /** Its path on disk, or `"bundled"`. */
  readonly location: string;
  readonly metadata: MapMetadata;
  /** Why its metadata could not be read, if so. */
  readonly problem?: string;
}

/** Options of {@link listMaps}. */
export interface ListMapsOptions {
  /** Folders to list, before those of `LW6_MAP_PATH` and the bundled maps. Browsers cannot list folders. */
  readonly searchPath?: readonly string[];
}

/** At each depth, folders come before maps, and each kind is in alphabetical order whatever the locale. */
function compareNames(first: HostedMap, second: HostedMap): number {
  const [a, b] = [first, second].map(({ name }) =>
    name
      .toLowerCase()
      .split("/")
      .map((part, depth, { length }) => (depth < length - 1 ? "0" : "1") + part)
      .join("\0"),
  );
  return a < b ? -1 : a > b ? 1 : 0;
}

async function describe({ name, location, open }: HostedMap): Promise<MapListing> {
  try {
    const folder = await open();
    const file = await folder.read("metadata.xml");
    const settings = file ? readSettingsFile("metadata", file, () => undefined) : {};
    let problem: string | undefined;
    const readme = await readReadme(folder, settings, (message) => (problem = message));
    return {
      name,
      location,
      metadata: metadataOf(settings, folder.name, readme),
      ...(problem ? { problem } : {}),
    };
  } catch (error) {
    return { name, location, metadata: metadataOf({}, name), problem: messageOf(error) };
  }
}

/**
 * Lists the maps that load by name: those in sub-folders first, then alphabetically. Of two with one name,
 * it lists the earlier along the search path. No picture is decoded.
 *
 * @throws LockstepError `bad-argument` if `searchPath` is not an array of strings.
 */
export async function listMaps(options: ListMapsOptions = {}): Promise<MapListing[]> {
  checkOptionNames(options, ["searchPath"]);
  const bundled = bundledNames().map((name) => ({
    name,
    location: "bundled",
    open: async () => openBundled(name),
  }));
  const byName = new Map<string, HostedMap>();
  for (const map of [...(await mapHost.list(checkSearchPath(options.searchPath))), ...bundled]) {
    if (!byName.has(map.name)) byName.set(map.name, map);
  }
  const listings: MapListing[] = [];
  for (const map of [...byName.values()].sort(compareNames)) listings.push(await describe(map));
  return listings;
}
