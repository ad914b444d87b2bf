// The board that this instance is set up for, and access to its planes.

import { TEAM_BITS } from "../cell-bits";
import { PLAN_ROWS, ROW_WORDS } from "../plan-layout";
import * as map from "../wasm/memory-map";

export let width: i32 = 0;
export let height: i32 = 0;
export let depth: i32 = 0;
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
export let edges: usize = 0;
export let edgeCount: i32 = 0;
export let tags: usize = 0;
export let openBits: usize = 0;
export let fighterBits: usize = 0;
export let pendingBits: usize = 0;
export let terrainBits: usize = 0;
export let frontFlags: usize = 0;
export let woundFlags: usize = 0;
export let visitFlags: usize = 0;
export let strips: usize = 0;
export let woundedStrips: usize = 0;
export let edgeActors: usize = 0;
export let beaten: usize = 0;
export let blows: usize = 0;

function setup(index: i32): i32 {
  return load<i32>(index << 2, map.SETUP_AT);
}

export function readBoard(): void {
  width = setup(map.SETUP_WIDTH);
  height = setup(map.SETUP_HEIGHT);
  depth = setup(map.SETUP_DEPTH);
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
  edges = setup(map.SETUP_EDGES);
  edgeCount = setup(map.SETUP_EDGE_COUNT);
  tags = setup(map.SETUP_TAGS);
  openBits = setup(map.SETUP_OPEN_BITS);
  fighterBits = setup(map.SETUP_FIGHTER_BITS);
  pendingBits = setup(map.SETUP_PENDING_BITS);
  terrainBits = setup(map.SETUP_TERRAIN_BITS);
  frontFlags = setup(map.SETUP_FRONT_FLAGS);
  woundFlags = setup(map.SETUP_WOUND_FLAGS);
  visitFlags = setup(map.SETUP_VISIT_FLAGS);
  strips = setup(map.SETUP_STRIPS);
  woundedStrips = setup(map.SETUP_WOUNDED_STRIPS);
  edgeActors = setup(map.SETUP_EDGE_ACTORS);
  beaten = setup(map.SETUP_BEATEN);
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

export function stripAt(first: i32): v128 {
  return v128.load(first, map.CELLS_AT);
}

export function setStripAt(first: i32, bytes: v128): void {
  v128.store(first, bytes, map.CELLS_AT);
}

export function woundAddress(cell: i32): usize {
  return wounds + (cell << 1);
}

/** A cell of the padding, which is always a wall. */
export const NOWHERE = 0;

/** What to add to a cell to reach the layer above (`dz` -1) or below (`dz` 1); 0 if there is none. */
export function layerOffset(cell: i32, dz: i32): i32 {
  const span = depth * layerStride;
  if (u32(cell + dz * layerStride - origin) < u32(span)) return dz * layerStride;
  return zPolarity ? dz * (layerStride - span) : 0;
}

export function stackedNeighbour(cell: i32, dz: i32): i32 {
  const offset = layerOffset(cell, dz);
  return offset ? cell + offset : NOWHERE;
}
