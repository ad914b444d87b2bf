import { isBundled } from "./bundled.js";
import type { MapHost } from "./host.js";
import { openUrl } from "./url.js";

function resolve(reference: string | URL): URL | undefined {
  try {
    return new URL(reference, globalThis.location?.href);
  } catch {
    return undefined;
  }
}

/** Finds maps where there is no disk: paths are URLs, relative to the page or worker. */
export const mapHost: MapHost = {
  async open(source, searchPath, signal) {
    const isName = typeof source === "string" && !/^(\.*\/|[a-z][\w+.-]*:)/i.test(source);
    const along = isName ? searchPath.map((folder) => `${folder.replace(/\/$/, "")}/${source}`) : [];
    // A bundled name costs no request unless there is a search path.
    for (const reference of isName && isBundled(source) ? along : [source, ...along]) {
      const url = resolve(reference);
      const folder = url && (await openUrl(url, signal));
      if (folder) return folder;
    }
    return undefined;
  },
  // HTTP cannot list a folder.
  list: () => Promise.resolve([]),
};
