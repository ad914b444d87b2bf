import type { Board } from "../board/board.js";
import { LANES } from "../gradient-word.js";

const ZONE_BYTES = LANES * Int32Array.BYTES_PER_ELEMENT;

/**
 * Lists a relaxation pass for the SIMD loop: the number of zones that have links, then for each the zone's
 * offset, its number of links, and each link's zone offset and word.
 */
export function schedulePass({ zones, links }: Board, backwards: boolean): Int32Array {
  const { bounds, ends, words } = links;
  const side = backwards ? 1 : 0;
  let length = 1;
  for (let zone = 0; zone < zones.count; zone++)
    length += 2 + 2 * (bounds[2 * zone + side + 1] - bounds[2 * zone + side]);
  const schedule = new Int32Array(length);
  let at = 1;
  for (let step = 0; step < zones.count; step++) {
    const zone = backwards ? zones.count - 1 - step : step;
    const [first, end] = [bounds[2 * zone + side], bounds[2 * zone + side + 1]];
    if (first === end) continue;
    schedule[0]++;
    schedule[at++] = zone * ZONE_BYTES;
    schedule[at++] = end - first;
    for (let link = first; link < end; link++) {
      schedule[at++] = ends[link] * ZONE_BYTES;
      schedule[at++] = words[link];
    }
  }
  return schedule;
}
