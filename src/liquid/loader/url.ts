import { LockstepError, messageOf } from "../../base/errors.js";
import { openFile } from "./archive.js";
import { checkAborted, fileError } from "./errors.js";
import { nameOf, type MapFile, type MapFolder } from "./files.js";
import { checkFileSize } from "./limits.js";

/** Object stores answer 403 for a missing file unless the bucket may be listed. */
const ABSENT_STATUSES = [403, 404, 410];

/** A URL as messages show it: without its query or password, which may be secrets. */
function shown(url: URL): string {
  return url.protocol === "data:"
    ? "data URL"
    : `${url.protocol}${url.host && `//${url.host}`}${url.pathname}`;
}

async function readBody(path: string, body: ReadableStream<Uint8Array<ArrayBuffer>>): Promise<Uint8Array> {
  const reader = body.getReader();
  const chunks = [];
  let length = 0;
  for (let step = await reader.read(); !step.done; step = await reader.read()) {
    checkFileSize(path, (length += step.value.length));
    chunks.push(step.value);
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

/** Any failure but a plain "no such file" throws: a file skipped by accident would change the level. */
async function download(url: URL, signal: AbortSignal | undefined): Promise<MapFile | undefined> {
  const path = shown(url);
  const request = new AbortController();
  const stop = (): void => request.abort();
  checkAborted(signal);
  signal?.addEventListener("abort", stop);
  try {
    const { status, ok, headers, body } = await fetch(url, { signal: request.signal });
    // The server of a single-page application answers with its page for every file that it lacks.
    if (ABSENT_STATUSES.includes(status) || (ok && /^text\/html/i.test(headers.get("content-type") ?? ""))) {
      return undefined;
    }
    if (!ok) throw new Error(`the server answered ${status}`);
    checkFileSize(path, Number(headers.get("content-length")));
    return { path, bytes: body ? await readBody(path, body) : new Uint8Array() };
  } catch (error) {
    checkAborted(signal);
    if (error instanceof LockstepError) throw error;
    const reason = messageOf((error as Error).cause ?? error).replaceAll(url.href, path);
    throw fileError("file-error", path, `cannot fetch it: ${reason}`, error);
  } finally {
    signal?.removeEventListener("abort", stop);
    stop();
  }
}

/** Opens the folder, zip or PNG at a URL. Gives nothing if there is no map. */
export async function openUrl(url: URL, signal: AbortSignal | undefined): Promise<MapFolder | undefined> {
  const openWhole = async (): Promise<MapFolder | undefined> => {
    const file = await download(url, signal);
    return file && openFile(file);
  };
  if (/\.(png|zip)$/i.test(url.pathname) || /^(blob|data):$/.test(url.protocol)) return openWhole();
  const fetchInside = (fileName: string): Promise<MapFile | undefined> => {
    const inside = new URL(url);
    inside.pathname = `${url.pathname.replace(/\/$/, "")}/${fileName}`;
    return download(inside, signal);
  };
  const picture = await fetchInside("map.png");
  if (!picture) return url.pathname.endsWith("/") ? undefined : openWhole();
  return {
    name: nameOf(url.pathname),
    path: shown(url),
    read: async (fileName) => (fileName === "map.png" ? picture : fetchInside(fileName)),
  };
}
