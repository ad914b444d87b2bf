import type { Picture } from "../level/looks.js";
import { decodingError, fileError } from "./errors.js";
import type { MapFile } from "./files.js";
import { checkPictureSize, MAP_LIMITS } from "./limits.js";
import { readHeader } from "./png-chunks.js";
import { decodePng } from "./png.js";

/** A byte for each pixel or cell, row by row. */
export interface Plane {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

/** What jpeg-js may allocate: enough for a picture at the limit. */
const JPEG_MEBIBYTES = 1024;
const JPEG_FRAME_MARKERS = [0xc0, 0xc1, 0xc2];
const SIGNATURES = { PNG: "\x89PNG", JPEG: "\xff\xd8\xff", zip: "PK", GIF: "GIF8", BMP: "BM", WebP: "RIFF" };

/** The format that a file's first bytes show, whatever its name says. */
export function formatOf(bytes: Uint8Array): keyof typeof SIGNATURES | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  const formats = Object.keys(SIGNATURES) as (keyof typeof SIGNATURES)[];
  return formats.find((format) => start.startsWith(SIGNATURES[format]));
}

/** Throws `bad-map` for a file that is not what is `wanted`, and says what it is. */
export function refuseFormat({ path, bytes }: MapFile, wanted: string): never {
  const format = formatOf(bytes);
  const problem = format ? `it is a ${format} file, not ${wanted}` : `it is not ${wanted}`;
  throw fileError("bad-map", path, bytes.length === 0 ? "the file is empty" : problem);
}

/** The size of a PNG, from its header alone. */
export function measurePng(file: MapFile): { width: number; height: number } {
  if (formatOf(file.bytes) !== "PNG") refuseFormat(file, "a PNG");
  try {
    return readHeader(file.bytes, file.path);
  } catch (error) {
    throw decodingError(file.path, "broken PNG", error);
  }
}

/** The mean of red, green and blue, rounded down. Alpha is ignored. */
export function toGrey({ width, height, data: pixels }: Picture): Plane {
  const data = new Uint8Array(width * height);
  for (let cell = 0, at = 0; cell < data.length; cell++, at += 4) {
    data[cell] = ((pixels[at] + pixels[at + 1] + pixels[at + 2]) / 3) | 0;
  }
  return { width, height, data };
}

/** Decodes a picture that enters the checksum. That takes a PNG, since JPEG decoders differ. */
export function decodeGrey(file: MapFile): Plane {
  measurePng(file);
  return toGrey(decodePng(file.bytes, file.path));
}

function checkJpegSize({ path, bytes }: MapFile): void {
  const word = (at: number): number => (bytes[at] << 8) | bytes[at + 1];
  for (let at = 2; bytes[at] === 0xff; at += 2 + word(at + 2)) {
    if (JPEG_FRAME_MARKERS.includes(bytes[at + 1])) return checkPictureSize(path, word(at + 7), word(at + 5));
  }
}

/** Decodes a picture that is only for looks: a PNG or a JPEG, whichever its name says. */
export async function decodePicture(file: MapFile): Promise<Picture> {
  const format = formatOf(file.bytes);
  if (format === "PNG") return decodePng(file.bytes, file.path);
  if (format !== "JPEG") refuseFormat(file, "a PNG or a JPEG");
  checkJpegSize(file);
  const { default: jpeg } = await import("jpeg-js");
  try {
    const { width, height, data } = jpeg.decode(file.bytes, {
      useTArray: true,
      maxResolutionInMP: MAP_LIMITS.picturePixels / 1e6,
      maxMemoryUsageInMB: JPEG_MEBIBYTES,
    });
    if (data.length === 0) throw new Error("it has no pixels");
    return { width, height, data };
  } catch (error) {
    throw decodingError(file.path, "broken JPEG", error);
  }
}
