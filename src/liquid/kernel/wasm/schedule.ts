// Lays a relaxation pass out for the SIMD loop, as records of one zone and four of its links, so that the loop
// has no branch. A zone with more links has several records, and the last link is repeated to fill a record.

import type { Board } from "../board/board.js";
import { LINKS_PER_RECORD, RECORD_WORDS, ZONE_BYTES } from "./memory-map.js";

/** Zones are reordered within blocks of this many, so that a block's gradients stay in the nearest cache. */
const BLOCK_ZONES = 1024;

/**
 * The zones in an order that gives the same result as the plain pass, in which each reads only zones that
 * came before it, but that keeps a zone far from those it reads. The processor can then work on several at once.
 */
function orderZones({ zones, links }: Board, side: number): Int32Array {
  const { bounds, ends } = links;
  const position = (zone: number): number => (side ? zones.count - 1 - zone : zone);
  const order = new Int32Array(zones.count);
  const depths = new Int32Array(BLOCK_ZONES);
  for (let start = 0; start < zones.count; start += BLOCK_ZONES) {
    const block = order.subarray(start, start + BLOCK_ZONES);
    for (let index = 0; index < block.length; index++) {
      const list = 2 * position(start + index) + side;
      depths[index] = 0;
      for (let link = bounds[list]; link < bounds[list + 1]; link++) {
        const read = position(ends[link]) - start;
        if (read >= 0) depths[index] = Math.max(depths[index], depths[read] + 1);
      }
      block[index] = depths[index] * BLOCK_ZONES + index;
    }
    block.sort();
    for (let index = 0; index < block.length; index++)
      block[index] = position(start + (block[index] % BLOCK_ZONES));
  }
  return order;
}

/** The number of records, then each: its zone's offset, the offsets of the linked zones, and the links' words. */
export function schedulePass(board: Board, backwards: boolean): Int32Array {
  const { bounds, ends, words } = board.links;
  const side = backwards ? 1 : 0;
  let records = 0;
  for (let list = side; list + 1 < bounds.length; list += 2) {
    records += Math.ceil((bounds[list + 1] - bounds[list]) / LINKS_PER_RECORD);
  }
  const schedule = new Int32Array(1 + records * RECORD_WORDS);
  schedule[0] = records;
  const order = orderZones(board, side);
  for (let index = 0, at = 1; index < order.length; index++) {
    const end = bounds[2 * order[index] + side + 1];
    for (
      let first = bounds[2 * order[index] + side];
      first < end;
      first += LINKS_PER_RECORD, at += RECORD_WORDS
    ) {
      schedule[at] = order[index] * ZONE_BYTES;
      for (let slot = 0; slot < LINKS_PER_RECORD; slot++) {
        const link = Math.min(first + slot, end - 1);
        schedule[at + 1 + slot] = ends[link] * ZONE_BYTES;
        schedule[at + 1 + LINKS_PER_RECORD + slot] = words[link];
      }
    }
  }
  return schedule;
}
