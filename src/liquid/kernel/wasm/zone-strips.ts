// The zone of each cell, packed to stay in the processor's cache. The cells are cut into strips, and a strip
// whose zones are those of the strip above it shares that one's list. On open floor, most do.

import type { Board } from "../board/board.js";
import { STRIP_CELLS, ZONE_BYTES } from "./memory-map.js";

const WORD_BYTES = 4;

function isLikeAbove({ zones: { zoneOf }, rowStride }: Board, first: number): boolean {
  if (first < rowStride) return false;
  for (let cell = first; cell < first + STRIP_CELLS; cell++)
    if (zoneOf[cell] !== zoneOf[cell - rowStride]) return false;
  return true;
}

/**
 * A word for each strip, then the lists. Once {@link placeStrips} has run, a strip's word plus four times a
 * cell's index is the address of that cell's zone times `ZONE_BYTES`.
 */
export function packStrips(board: Board): Int32Array {
  const { size, rowStride, zones } = board;
  const strips = size / STRIP_CELLS;
  const packed = new Int32Array(strips + size);
  let length = strips;
  for (let strip = 0, first = 0; strip < strips; strip++, first += STRIP_CELLS) {
    if (isLikeAbove(board, first)) {
      packed[strip] = packed[strip - rowStride / STRIP_CELLS] - rowStride * WORD_BYTES;
      continue;
    }
    packed[strip] = (length - first) * WORD_BYTES;
    for (let cell = first; cell < first + STRIP_CELLS; cell++)
      packed[length++] = zones.zoneOf[cell] * ZONE_BYTES;
  }
  return packed.slice(0, length);
}

/** Makes packed strips refer to their lists at an address. */
export function placeStrips({ size }: Board, packed: Int32Array, address: number): void {
  for (let strip = 0; strip < size / STRIP_CELLS; strip++) packed[strip] += address;
}
