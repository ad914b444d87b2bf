// Turns a picture as its Exif orientation tag asks, which is how viewers show it.
import type { Picture } from "../level/looks.js";

const LITTLE_ENDIAN = 0x4949;
const ORIENTATION_TAG = 0x0112;
const FIELD_BYTES = 12;
const LONG = 4;

/** The orientation of a picture that is stored as it is shown. */
export const UPRIGHT = 1;
/** From this orientation on, rows and columns change places. */
const FIRST_TRANSPOSED = 5;
const LAST = 8;
const MIRRORS_COLUMNS = [2, 3, 7, 8];
const MIRRORS_ROWS = [3, 4, 6, 7];

/** The orientation, from 1 to 8, in Exif data that starts at its byte-order mark. Broken data means upright. */
export function orientationIn(exif: Uint8Array | undefined): number {
  if (!exif || exif.length < FIELD_BYTES) return UPRIGHT;
  const view = new DataView(exif.buffer, exif.byteOffset, exif.length);
  const little = view.getUint16(0) === LITTLE_ENDIAN;
  const first = view.getUint32(4, little) + 2;
  const end = first > exif.length ? 0 : first + view.getUint16(first - 2, little) * FIELD_BYTES;
  for (let at = first; at + FIELD_BYTES <= Math.min(end, exif.length); at += FIELD_BYTES) {
    if (view.getUint16(at, little) !== ORIENTATION_TAG) continue;
    const isLong = view.getUint16(at + 2, little) === LONG;
    const value = isLong ? view.getUint32(at + 8, little) : view.getUint16(at + 8, little);
    return value >= UPRIGHT && value <= LAST ? value : UPRIGHT;
  }
  return UPRIGHT;
}

/** The picture as it is shown. */
export function turnUpright(stored: Picture, orientation: number): Picture {
  if (orientation === UPRIGHT) return stored;
  const transposed = orientation >= FIRST_TRANSPOSED;
  const [width, height] = transposed ? [stored.height, stored.width] : [stored.width, stored.height];
  const column = MIRRORS_COLUMNS.includes(orientation) ? -1 : 1;
  const row = MIRRORS_ROWS.includes(orientation) ? -stored.width : stored.width;
  const corner = (column < 0 ? stored.width - 1 : 0) + (row < 0 ? (stored.height - 1) * stored.width : 0);
  const [stepX, stepY] = transposed ? [row, column] : [column, row];
  const from = new Uint32Array(stored.data.buffer, stored.data.byteOffset, width * height);
  const to = new Uint32Array(from.length);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) to[at++] = from[corner + x * stepX + y * stepY];
  }
  return { width, height, data: new Uint8Array(to.buffer) };
}
