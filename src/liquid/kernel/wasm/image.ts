// A board as the SIMD loops want it in memory.

import { STEP_X, STEP_Y } from "../../level/coordinates.js";
import type { Board } from "../board/board.js";
import { CANDIDATES, COURSES } from "../heading.js";
import { CELLS_START, fieldEnd, MAX_GROUPS, stateLength } from "../state/state.js";
import { listEdges } from "./edges.js";
import * as map from "./memory-map.js";
import { schedulePass, tabulateOpenLinks } from "./schedule.js";
import { packStrips, placeStrips } from "./zone-strips.js";

/** What to write where to set an instance up for a board. */
export interface Image {
  readonly pieces: readonly (readonly [address: number, data: ArrayBufferView])[];
  /** The memory that must start as zeros. */
  readonly blank: readonly [start: number, end: number];
  /** The memory that the board, its largest state and the scratch planes take. */
  readonly length: number;
}

/** Where the state starts. */
export const STATE_AT: number = map.CELLS_AT - CELLS_START;

const ALIGNMENT = 64;
const BIT_PLANES = [
  map.SETUP_OPEN_BITS,
  map.SETUP_FIGHTER_BITS,
  map.SETUP_PENDING_BITS,
  map.SETUP_TERRAIN_BITS,
];
const FLAG_PLANES = [map.SETUP_FRONT_FLAGS, map.SETUP_WOUND_FLAGS, map.SETUP_VISIT_FLAGS];
const images = new WeakMap<Board, Image>();

function buildImage(board: Board): Image {
  const { level, size } = board;
  const setup = new Int32Array(map.SETUP_WORDS);
  const pieces: [number, ArrayBufferView][] = [
    [map.SETUP_AT, setup],
    [map.COURSES_AT, COURSES],
    [map.CANDIDATES_AT, CANDIDATES],
    [map.STEP_X_AT, Int8Array.from(STEP_X)],
    [map.STEP_Y_AT, Int8Array.from(STEP_Y)],
    [map.OPEN_LINKS_AT, tabulateOpenLinks(board)],
  ];
  let length = STATE_AT + stateLength(board, MAX_GROUPS, 1);
  const margin = map.PLANE_MARGIN + board.rowStride / 8;
  const allot = (bytes: number): number => {
    const address = Math.ceil((length + margin) / ALIGNMENT) * ALIGNMENT;
    length = address + bytes + margin;
    return address;
  };
  const place = (data: ArrayBufferView | null): number => {
    if (data === null) return 0;
    const address = allot(data.byteLength);
    pieces.push([address, data]);
    return address;
  };
  const edges = listEdges(board);
  const strips = size / map.STRIP_CELLS;
  setup[map.SETUP_WIDTH] = level.width;
  setup[map.SETUP_HEIGHT] = level.height;
  setup[map.SETUP_DEPTH] = level.depth;
  setup[map.SETUP_Z_POLARITY] = level.rules["z-polarity"];
  setup[map.SETUP_ORIGIN] = board.origin;
  setup[map.SETUP_ROW_STRIDE] = board.rowStride;
  setup[map.SETUP_LAYER_STRIDE] = board.layerStride;
  setup[map.SETUP_SIZE] = size;
  setup[map.SETUP_ZONE_COUNT] = board.zones.count;
  setup[map.SETUP_WOUNDS] = map.CELLS_AT + size;
  setup[map.SETUP_GRADIENTS] = STATE_AT + fieldEnd(board);
  const zoneStrips = packStrips(board);
  setup[map.SETUP_ZONES] = place(zoneStrips);
  placeStrips(board, zoneStrips, setup[map.SETUP_ZONES]);
  setup[map.SETUP_MARKS] = place(board.marks);
  setup[map.SETUP_SPEEDS] = place(board.speeds);
  setup[map.SETUP_HARM] = place(board.harm);
  setup[map.SETUP_FORWARDS] = place(schedulePass(board, false, setup[map.SETUP_GRADIENTS]));
  setup[map.SETUP_BACKWARDS] = place(schedulePass(board, true, setup[map.SETUP_GRADIENTS]));
  setup[map.SETUP_EDGES] = place(edges);
  setup[map.SETUP_EDGE_COUNT] = edges.length / map.EDGE_WORDS;
  setup[map.SETUP_TAGS] = allot(board.zones.count * map.ZONE_BYTES);
  const planesStart = length;
  for (const plane of BIT_PLANES) setup[plane] = allot(size / 8);
  for (const plane of FLAG_PLANES) setup[plane] = allot(strips);
  const planesEnd = length;
  setup[map.SETUP_STRIPS] = allot(strips * Int32Array.BYTES_PER_ELEMENT);
  setup[map.SETUP_WOUNDED_STRIPS] = allot(strips * Int32Array.BYTES_PER_ELEMENT);
  setup[map.SETUP_EDGE_ACTORS] = allot(setup[map.SETUP_EDGE_COUNT] * Int32Array.BYTES_PER_ELEMENT);
  setup[map.SETUP_BEATEN] = allot(level.freeCells * Int32Array.BYTES_PER_ELEMENT);
  setup[map.SETUP_BLOWS] = allot(level.freeCells * map.BLOW_BYTES);
  return { pieces, blank: [planesStart, planesEnd], length };
}

/** The image of a board, built on first use. */
export function imageOf(board: Board): Image {
  const image = images.get(board) ?? buildImage(board);
  images.set(board, image);
  return image;
}
