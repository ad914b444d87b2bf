// A board as the SIMD loops want it in memory.

import { STEP_X, STEP_Y, wrapsSideways } from "../../level/coordinates.js";
import type { Board } from "../board/board.js";
import { FLAT_COURSES } from "../gradient-word.js";
import { CANDIDATES, COURSES, tagOf } from "../heading.js";
import { MARK_EDGE } from "../plan-layout.js";
import { CELLS_START, fieldEnd, MAX_GROUPS, stateLength } from "../state/state.js";
import * as map from "./memory-map.js";
import { schedulePass } from "./schedule.js";
import { packStrips, placeStrips } from "./zone-strips.js";

/** What to write where to set an instance up for a board. */
export interface Image {
  readonly pieces: readonly (readonly [address: number, data: ArrayBufferView])[];
  /** The memory that the board, its largest state and the scratch planes take. */
  readonly length: number;
}

/** Where the state starts. */
export const STATE_AT: number = map.CELLS_AT - CELLS_START;

const ALIGNMENT = 64;
const RUN_CELLS = 64;
const images = new WeakMap<Board, Image>();

function tabulateOffsets({ offsets }: Board): Int16Array {
  const table = new Int16Array(map.OFFSET_TABLES * COURSES.length * 8);
  for (let tries = 0; tries < map.OFFSET_TABLES; tries++) {
    COURSES.forEach((course, entry) => {
      for (let attempt = 0; attempt < tries && course < FLAT_COURSES; attempt++) {
        table[(tries * COURSES.length + entry) * 8 + attempt] = offsets[CANDIDATES[course * 8 + attempt]];
      }
    });
  }
  return table;
}

function tabulateEdges(board: Board): Uint8Array {
  const { size, marks, level } = board;
  const edgeBits = new Uint8Array(size / 8);
  if (!wrapsSideways(level)) return edgeBits;
  for (let cell = 0; cell < size; cell++) if (marks[cell] & MARK_EDGE) edgeBits[cell >> 3] |= 1 << (cell & 7);
  return edgeBits;
}

function buildImage(board: Board): Image {
  const { level, size } = board;
  const setup = new Int32Array(map.SETUP_WORDS);
  const pieces: [number, ArrayBufferView][] = [
    [map.SETUP_AT, setup],
    [map.COURSES_AT, COURSES],
    [map.CANDIDATES_AT, CANDIDATES],
    [map.STEP_X_AT, Int8Array.from(STEP_X)],
    [map.STEP_Y_AT, Int8Array.from(STEP_Y)],
    [map.TAGS_AT, Uint8Array.from({ length: 16 }, (_, heading) => tagOf(heading, false))],
    [map.OFFSETS_AT, tabulateOffsets(board)],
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
  const strips = packStrips(board);
  setup[map.SETUP_WIDTH] = level.width;
  setup[map.SETUP_HEIGHT] = level.height;
  setup[map.SETUP_DEPTH] = level.depth;
  setup[map.SETUP_X_POLARITY] = level.rules["x-polarity"];
  setup[map.SETUP_Y_POLARITY] = level.rules["y-polarity"];
  setup[map.SETUP_Z_POLARITY] = level.rules["z-polarity"];
  setup[map.SETUP_ORIGIN] = board.origin;
  setup[map.SETUP_ROW_STRIDE] = board.rowStride;
  setup[map.SETUP_LAYER_STRIDE] = board.layerStride;
  setup[map.SETUP_SIZE] = size;
  setup[map.SETUP_ZONE_COUNT] = board.zones.count;
  setup[map.SETUP_WOUNDS] = map.CELLS_AT + size;
  setup[map.SETUP_GRADIENTS] = STATE_AT + fieldEnd(board);
  setup[map.SETUP_ZONES] = place(strips);
  placeStrips(board, strips, setup[map.SETUP_ZONES]);
  setup[map.SETUP_MARKS] = place(board.marks);
  setup[map.SETUP_SPEEDS] = place(board.speeds);
  setup[map.SETUP_HARM] = place(board.harm);
  setup[map.SETUP_FORWARDS] = place(schedulePass(board, false));
  setup[map.SETUP_BACKWARDS] = place(schedulePass(board, true));
  setup[map.SETUP_EDGE_BITS] = place(tabulateEdges(board));
  setup[map.SETUP_PENDING_BITS] = allot(size / 8);
  setup[map.SETUP_FOUND_BITS] = allot(size / 8);
  setup[map.SETUP_NEAR_BITS] = allot(size / 8);
  const runs = Math.ceil(size / RUN_CELLS);
  setup[map.SETUP_BUSY_RUNS] = allot(runs * Int32Array.BYTES_PER_ELEMENT);
  setup[map.SETUP_CHOSEN_RUNS] = allot(runs * map.CHOSEN_RUN_BYTES);
  setup[map.SETUP_QUEUE] = allot(level.freeCells * Int32Array.BYTES_PER_ELEMENT);
  setup[map.SETUP_BLOWS] = allot(level.freeCells * map.BLOW_BYTES);
  return { pieces, length };
}

/** The image of a board, built on first use. */
export function imageOf(board: Board): Image {
  const image = images.get(board) ?? buildImage(board);
  images.set(board, image);
  return image;
}
