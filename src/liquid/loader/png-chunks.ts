import { crc32 } from "./deflate.js";
import { checkPictureSize } from "./limits.js";

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const HEADER_BYTES = 13;
/** Length, type and CRC. */
const CHUNK_OVERHEAD = 12;
const USED_CHUNKS = ["IHDR", "PLTE", "tRNS", "IDAT"];
const GREY = 0;

/** The colour type of a picture with a palette. */
export const PALETTE = 3;
/** Samples in a pixel, by colour type. */
export const CHANNELS: Readonly<Record<number, number>> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
const DEPTHS: Readonly<Partial<Record<number, number[]>>> = {
  0: [1, 2, 4, 8, 16],
  2: [8, 16],
  3: [1, 2, 4, 8],
  4: [8, 16],
  6: [8, 16],
};

/** What a PNG's first chunk says. */
export interface PngHeader {
  readonly width: number;
  readonly height: number;
  readonly bits: number;
  readonly colorType: number;
  readonly interlaced: boolean;
}

/** The chunks that decide a PNG's pixels. */
export interface PngChunks extends PngHeader {
  readonly palette: Uint8Array;
  readonly transparency: Uint8Array;
  /** The bodies of all data chunks, joined. */
  readonly data: Uint8Array;
}

/** Reads a PNG's header and holds it against the limits. Throws a plain error if it is broken. */
export function readHeader(bytes: Uint8Array, path: string): PngHeader {
  if (bytes.length < SIGNATURE.length + CHUNK_OVERHEAD + HEADER_BYTES) throw new Error("it is cut short");
  if (SIGNATURE.some((byte, at) => bytes[at] !== byte)) throw new Error("its line ends were converted");
  if (String.fromCharCode(...bytes.subarray(12, 16)) !== "IHDR") throw new Error("it has no header");
  const view = new DataView(bytes.buffer, bytes.byteOffset + 16, HEADER_BYTES);
  const [width, height] = [view.getUint32(0), view.getUint32(4)];
  const [bits, colorType, , , interlace] = bytes.subarray(24, 29);
  checkPictureSize(path, width, height);
  if (width === 0 || height === 0 || interlace > 1 || !DEPTHS[colorType]?.includes(bits)) {
    throw new Error("its header is not valid");
  }
  return { width, height, bits, colorType, interlaced: interlace === 1 };
}

/** Hands over each chunk's type, and where its body starts and ends. The last may end past the file. */
function walkChunks(bytes: Uint8Array, visit: (type: string, start: number, end: number) => void): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = SIGNATURE.length, end; at + CHUNK_OVERHEAD <= bytes.length; at = end + 4) {
    const type = String.fromCharCode(bytes[at + 4], bytes[at + 5], bytes[at + 6], bytes[at + 7]);
    if (type === "IEND") return;
    end = at + 8 + view.getUint32(at);
    visit(type, at + 8, end);
  }
}

/** A PNG's Exif data, if it has any. */
export function exifOf(bytes: Uint8Array): Uint8Array | undefined {
  let exif: Uint8Array | undefined;
  walkChunks(bytes, (type, start, end) => {
    if (type === "eXIf") exif ??= bytes.subarray(start, end);
  });
  return exif;
}

/** Splits a PNG into the chunks that matter, and checks their CRCs. Throws a plain error if it is broken. */
export function readChunks(bytes: Uint8Array, path: string): PngChunks {
  const header = readHeader(bytes, path);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const data = new Uint8Array(bytes.length);
  let [palette, transparency]: Uint8Array[] = [new Uint8Array(), new Uint8Array()];
  let length = 0;
  walkChunks(bytes, (type, start, end) => {
    if (end + 4 > bytes.length) throw new Error("it is cut short");
    if (!USED_CHUNKS.includes(type)) return;
    if (crc32(bytes.subarray(start - 4, end)) !== view.getInt32(end)) throw new Error(`${type} is damaged`);
    const body = bytes.subarray(start, end);
    if (type === "PLTE") palette = body;
    if (type === "tRNS") transparency = body;
    if (type === "IDAT") data.set(body, (length += body.length) - body.length);
  });
  if (header.colorType === PALETTE && palette.length === 0) throw new Error("it has no palette");
  return { ...header, palette, transparency, data: data.subarray(0, length) };
}

/** The least that fast-png takes for a PNG: not interlaced, palette indices as greys, and no CRCs. */
export function wrapChunks({ width, height, bits, colorType }: PngHeader, data: Uint8Array): Uint8Array {
  const header = new Uint8Array(HEADER_BYTES);
  new DataView(header.buffer).setUint32(0, width);
  new DataView(header.buffer).setUint32(4, height);
  header.set([bits, colorType === PALETTE ? GREY : colorType], 8);
  const bytes = new Uint8Array(SIGNATURE.length + 3 * CHUNK_OVERHEAD + header.length + data.length);
  bytes.set(SIGNATURE);
  let at = SIGNATURE.length;
  for (const [type, body] of Object.entries({ IHDR: header, IDAT: data, IEND: new Uint8Array() })) {
    new DataView(bytes.buffer).setUint32(at, body.length);
    bytes.set(new TextEncoder().encode(type), at + 4);
    bytes.set(body, at + 8);
    at += CHUNK_OVERHEAD + body.length;
  }
  return bytes;
}
