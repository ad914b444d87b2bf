// The board that this instance is set up for, and access to its planes.

import { TEAM_BITS } from "../cell-bits";
import { PLAN_ROWS, ROW_WORDS } from "../plan-layout";
import * as map from "../wasm/memory-map";

export let width: i32 = 0;
export let height: i32 = 0;
export let depth: i32 = 0;
export let xPolarity: i32 = 0;
export let yPolarity: i32 = 0;
export let zPolarity: i32 = 0;
export let origin: i32 = 0;
export let rowStride: i32 = 0;
export let layerStride: i32 = 0;
export let size: i32 = 0;
export let zoneCount: i32 = 0;
export let wounds: usize = 0;
export let gradients: usize = 0;
export let zones: usize = 0;
export let marks: usize = 0;
export let speeds: usize = 0;
export let harm: usize = 0;
export let forwards: usize = 0;
export let backwards: usize = 0;
export let edgeBits: usize = 0;
export let pendingBits: usize = 0;
export let foundBits: usize = 0;
export let nearBits: usize = 0;
export let busyRuns: usize = 0;
export let chosenRuns: usize = 0;
export let queue: usize = 0;
export let blows: usize = 0;

function setup(index: i32): i32 {
  return load<i32>(index << 2, map.SETUP_AT);
}

export function setUp(): void {
  width = setup(map.SETUP_WIDTH);
  height = setup(map.SETUP_HEIGHT);
  depth = setup(map.SETUP_DEPTH);
  xPolarity = setup(map.SETUP_X_POLARITY);
  yPolarity = setup(map.SETUP_Y_POLARITY);
  zPolarity = setup(map.SETUP_Z_POLARITY);
  origin = setup(map.SETUP_ORIGIN);
  rowStride = setup(map.SETUP_ROW_STRIDE);
  layerStride = setup(map.SETUP_LAYER_STRIDE);
  size = setup(map.SETUP_SIZE);
  zoneCount = setup(map.SETUP_ZONE_COUNT);
  wounds = setup(map.SETUP_WOUNDS);
  gradients = setup(map.SETUP_GRADIENTS);
  zones = setup(map.SETUP_ZONES);
  marks = setup(map.SETUP_MARKS);
  speeds = setup(map.SETUP_SPEEDS);
  harm = setup(map.SETUP_HARM);
  forwards = setup(map.SETUP_FORWARDS);
  backwards = setup(map.SETUP_BACKWARDS);
  edgeBits = setup(map.SETUP_EDGE_BITS);
  pendingBits = setup(map.SETUP_PENDING_BITS);
  foundBits = setup(map.SETUP_FOUND_BITS);
  nearBits = setup(map.SETUP_NEAR_BITS);
  busyRuns = setup(map.SETUP_BUSY_RUNS);
  chosenRuns = setup(map.SETUP_CHOSEN_RUNS);
  queue = setup(map.SETUP_QUEUE);
  blows = setup(map.SETUP_BLOWS);
}

export function planWord(index: i32): i32 {
  return load<i32>(index << 2, map.PLAN_AT);
}

/** The address of the plan's row for the fighter with this cell byte. */
export function planRow(fighter: i32): usize {
  return map.PLAN_AT + PLAN_ROWS * 4 + (fighter & TEAM_BITS) * ROW_WORDS * 4;
}

export function rowWord(row: usize, index: i32): i32 {
  return load<i32>(row + (index << 2));
}

export function cellByte(cell: i32): i32 {
  return load<u8>(cell, map.CELLS_AT);
}

export function setCellByte(cell: i32, byte: i32): void {
  store<u8>(cell, byte, map.CELLS_AT);
}

/** Sixteen cells. `cell` may be a little below 0, so the sum is not left to the load. */
export function cellVector(cell: i32): v128 {
  return v128.load(cell + map.CELLS_AT);
}
