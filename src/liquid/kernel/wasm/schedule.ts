// Lays a relaxation pass out for the SIMD loops, as a series of stages. A stage has records, each of one zone and
// four of its links, and then a run of zones on open floor. Those all have the same eight links, so they need no
// records. A zone with more than four links has several records, and its last link is repeated to fill one.

import type { Board } from "../board/board.js";
import { linkWord } from "../board/links.js";
import { isReversed } from "../heading.js";
import {
  LINKS_PER_RECORD,
  OPEN_LINKS,
  RECORD_ENDS,
  RECORD_LINKS,
  RECORD_WORDS,
  RECORD_ZONE,
  RUN_FAR,
  RUN_LENGTH,
  RUN_NEAR,
  RUN_ZONE,
  STAGE_RECORDS,
  STAGE_WORDS,
  ZONE_BYTES,
} from "./memory-map.js";

/** Where the links of a zone on open floor lead: so many zones to the right, and so many rows back in the pass. */
const ACROSS = [-1, 1, -2, -1, 0, 1, 2, 0];
const ROWS_BACK = [2, 2, 1, 1, 1, 1, 1, 0];
/** A shorter run would cost more to start than it saves. */
const LEAST_RUN = 3;

/** One of the two passes. */
interface Pass {
  readonly board: Board;
  /** 0 forwards, and 1 backwards. */
  readonly side: number;
  /** 1 forwards, and -1 backwards. */
  readonly step: number;
  readonly openWords: Int32Array;
  /** The address of the gradients. */
  readonly base: number;
}

/** The last link is to the zone just passed. */
const acrossOf = (link: number, step: number): number => (ROWS_BACK[link] === 0 ? -step : ACROSS[link]);

/** The words of the links on open floor: forwards, then backwards; in each, for plain zones, then for reversed ones. */
export function tabulateOpenLinks({ zones: { maxSide } }: Board): Int32Array {
  const wordsOf = (step: number, reversed: boolean): number[] =>
    ROWS_BACK.map((rows, link) => linkWord(acrossOf(link, step) * maxSide, -step * rows * maxSide, reversed));
  return Int32Array.from([1, -1].flatMap((step) => [...wordsOf(step, false), ...wordsOf(step, true)]));
}

function zoneBack({ board: { zones, rowStride }, step }: Pass, zone: number, rows: number): number {
  return zones.zoneOf[zones.corners[zone] - step * rows * zones.maxSide * rowStride] ?? 0;
}

/** Whether a zone has just the links of open floor, where `near` and `far` are the zones one and two rows back. */
function isOpen({ board, side, step, openWords }: Pass, zone: number, near: number, far: number): boolean {
  const { bounds, ends, words } = board.links;
  const first = bounds[2 * zone + side];
  if (bounds[2 * zone + side + 1] - first !== OPEN_LINKS) return false;
  const expected = (2 * side + (isReversed(zone) ? 1 : 0)) * OPEN_LINKS;
  for (let link = 0; link < OPEN_LINKS; link++) {
    const end = (ROWS_BACK[link] === 2 ? far : ROWS_BACK[link] === 1 ? near : zone) + acrossOf(link, step);
    let at = first;
    while (at < first + OPEN_LINKS && (ends[at] !== end || words[at] !== openWords[expected + link])) at++;
    if (at === first + OPEN_LINKS) return false;
  }
  return true;
}

function runLength(pass: Pass, zone: number): number {
  const { count, sides, maxSide } = pass.board.zones;
  if (sides[zone] !== maxSide) return 0;
  const near = zoneBack(pass, zone, 1);
  const far = zoneBack(pass, zone, 2);
  let along = 0;
  while (zone + along >= 0 && zone + along < count && isOpen(pass, zone + along, near + along, far + along))
    along += pass.step;
  return Math.abs(along);
}

/** Writes a zone's records at `at`, and returns where they end. */
function writeRecords({ board, side, base }: Pass, zone: number, schedule: Int32Array, at: number): number {
  const { bounds, ends, words } = board.links;
  const end = bounds[2 * zone + side + 1];
  for (let first = bounds[2 * zone + side]; first < end; first += LINKS_PER_RECORD, at += RECORD_WORDS) {
    schedule[at + RECORD_ZONE] = base + zone * ZONE_BYTES;
    for (let slot = 0; slot < LINKS_PER_RECORD; slot++) {
      const link = Math.min(first + slot, end - 1);
      schedule[at + RECORD_ENDS + slot] = base + ends[link] * ZONE_BYTES;
      schedule[at + RECORD_LINKS + slot] = words[link];
    }
  }
  return at;
}

function countRecords({ board: { links }, side }: Pass): number {
  let records = 0;
  for (let list = side; list + 1 < links.bounds.length; list += 2)
    records += Math.ceil((links.bounds[list + 1] - links.bounds[list]) / LINKS_PER_RECORD);
  return records;
}

/** The stages of a pass over gradients at the address `base`. The last has no run. */
export function schedulePass(board: Board, backwards: boolean, base: number): Int32Array {
  const step = backwards ? -1 : 1;
  const pass = { board, side: backwards ? 1 : 0, step, openWords: tabulateOpenLinks(board), base };
  const { count } = board.zones;
  // A run takes less room than its records would.
  const schedule = new Int32Array(STAGE_WORDS + countRecords(pass) * RECORD_WORDS);
  let stage = 0;
  let at = STAGE_WORDS;
  for (let zone = backwards ? count - 1 : 0; zone >= 0 && zone < count;) {
    const length = runLength(pass, zone);
    if (length < LEAST_RUN) {
      at = writeRecords(pass, zone, schedule, at);
      zone += step;
      continue;
    }
    schedule[stage + STAGE_RECORDS] = (at - stage - STAGE_WORDS) / RECORD_WORDS;
    schedule[stage + RUN_LENGTH] = length;
    schedule[stage + RUN_ZONE] = base + zone * ZONE_BYTES;
    schedule[stage + RUN_NEAR] = base + zoneBack(pass, zone, 1) * ZONE_BYTES;
    schedule[stage + RUN_FAR] = base + zoneBack(pass, zone, 2) * ZONE_BYTES;
    stage = at;
    at += STAGE_WORDS;
    zone += length * step;
  }
  schedule[stage + STAGE_RECORDS] = (at - stage - STAGE_WORDS) / RECORD_WORDS;
  return schedule.slice(0, at);
}
