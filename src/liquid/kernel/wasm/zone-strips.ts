// The zones of each strip of cells, packed to stay in the processor's cache. A strip whose zones are those of
// the strip above it shares that one's record. On open floor, most do.

import type { Board } from "../board/board.js";
import { FREE } from "../cell-bits.js";
import { LEAST_ZONES, STRIP_CELLS, STRIP_LIST, STRIP_COUNT, STRIP_SLOTS, ZONE_BYTES } from "./memory-map.js";

const WORD_BYTES = 4;

/** Marks the strips that are not like the one above: those where a zone starts, or has just ended. */
function findChanges({ zones, rowStride, size }: Board): Uint8Array {
  const changes = new Uint8Array(size / STRIP_CELLS).fill(1, 0, rowStride / STRIP_CELLS);
  for (let zone = 0; zone < zones.count; zone++) {
    const corner = zones.corners[zone];
    const side = zones.sides[zone];
    const below = (side * rowStride) / STRIP_CELLS;
    for (let strip = (corner / STRIP_CELLS) | 0; strip * STRIP_CELLS < corner + side; strip++)
      changes[strip] = changes[strip + below] = 1;
  }
  return changes;
}

/** Writes the record of the strip that starts at cell `first`, and returns where it ends. */
function writeRecord(board: Board, first: number, words: Int32Array, bytes: Uint8Array, at: number): number {
  const { walls, zones } = board;
  let count = 0;
  for (let lane = 0, last = -1; lane < STRIP_CELLS; lane++) {
    if (walls[first + lane] !== FREE) continue;
    const zone = zones.zoneOf[first + lane];
    if (zone !== last) words[at + STRIP_LIST + count++] = zone * ZONE_BYTES;
    last = zone;
    bytes[(at + STRIP_SLOTS) * WORD_BYTES + lane] = (count - 1) * ZONE_BYTES;
  }
  count = Math.max(count, LEAST_ZONES);
  words[at + STRIP_COUNT] = count;
  return at + STRIP_LIST + count;
}

/** A word for each strip, which says how many bytes from the start its record is, and then the records. */
export function packStrips(board: Board): Int32Array {
  const strips = board.size / STRIP_CELLS;
  const changes = findChanges(board);
  let records = 0;
  for (let strip = 0; strip < strips; strip++) records += changes[strip];
  const words = new Int32Array(strips + records * (STRIP_LIST + STRIP_CELLS));
  const bytes = new Uint8Array(words.buffer);
  let length = strips;
  for (let strip = 0; strip < strips; strip++) {
    if (changes[strip] === 0) {
      words[strip] = words[strip - board.rowStride / STRIP_CELLS];
    } else {
      words[strip] = length * WORD_BYTES;
      length = writeRecord(board, strip * STRIP_CELLS, words, bytes, length);
    }
  }
  return words.slice(0, length);
}

/** Makes packed strips refer to their records at an address. */
export function placeStrips({ size }: Board, packed: Int32Array, address: number): void {
  for (let strip = 0; strip < size / STRIP_CELLS; strip++) packed[strip] += address;
}
