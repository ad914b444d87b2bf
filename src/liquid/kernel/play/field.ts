// Putting fighters on the field and taking them off. Each function takes time in proportion to the map at most.

import type { Board } from "../board/board.js";
import { cellAt, columnOf, rowOf } from "../board/grid.js";
import { FOUR_ONES, FREE, TEAM_BITS } from "../cell-bits.js";
import { colorIndexOf, FIGHTER_BYTES } from "../cell.js";
import { TEAM_ARMY, teamRecord } from "../state/layout.js";
import { fightersOf, sum, teamsWhere } from "../state/records.js";
import { noteEdit, type State } from "../state/state.js";

/** Stands for a team where fighters are to vanish. */
export const NOBODY = -1;

const WOUND_SHIFT = 8;

/** One axis of a walk. It faces the middle of the map, so that mirror-image discs are alike to the last cell. */
interface Axis {
  /** What a step forwards adds to a cell's index. */
  readonly stride: number;
  /** The room forwards, which is never less than that backwards. */
  readonly ahead: number;
  readonly behind: number;
}

/** A walk outwards from a cell of the top layer. */
interface Rings {
  readonly board: Board;
  readonly centre: number;
  readonly x: Axis;
  readonly y: Axis;
  /** For each distance from the centre's row, the first distance from its column that is yet to be visited. */
  readonly reached: Int32Array;
  /** The rows nearer to the centre than this are done. */
  firstOpen: number;
  readonly cells: Int32Array;
}

function axisOf(position: number, length: number, stride: number): Axis {
  const behind = Math.min(position, length - 1 - position);
  return { stride: behind === position ? stride : -stride, ahead: length - 1 - behind, behind };
}

/** Lists the cells of a ring, each followed by its opposite so that a part of it is balanced. Returns their number. */
function nextRing(rings: Rings, radius: number): number {
  const { centre, reached, cells } = rings;
  const { stride: xStride, ahead: xAhead, behind: xBehind } = rings.x;
  const { stride: yStride, ahead: yAhead, behind: yBehind } = rings.y;
  const end = centre + rings.board.level.depth * rings.board.layerStride;
  const { layerStride } = rings.board;
  const lastRow = Math.min(radius, yAhead);
  let count = 0;
  for (let dy = rings.firstOpen; dy <= lastRow; dy++) {
    const room = radius * (radius + 1) - dy * dy;
    let dx = reached[dy];
    for (; dx <= xAhead && dx * dx <= room; dx++) {
      const along = (dy * yStride + dx * xStride) | 0;
      const across = (dy * yStride - dx * xStride) | 0;
      const offAxis = dx > 0 && dy > 0;
      for (let middle = centre; middle < end; middle += layerStride) {
        cells[count++] = middle + along;
        if (dx <= xBehind && dy <= yBehind && radius > 0) cells[count++] = middle - along;
        if (dx <= xBehind && offAxis) cells[count++] = middle + across;
        if (dy <= yBehind && offAxis) cells[count++] = middle - across;
      }
    }
    reached[dy] = dx;
    rings.firstOpen = dx > xAhead ? dy + 1 : rings.firstOpen;
  }
  return count;
}

/**
 * Hands the map's cells in all layers to `visit`, one ring round `centre` at a time, for as long as it returns
 * true. A call for each cell would be several times slower, most of all in a game's first shot.
 */
export function visitOutwards(board: Board, centre: number, visit: (ring: Int32Array) => boolean): void {
  const { width, height, depth } = board.level;
  const [column, row] = [columnOf(board, centre), rowOf(board, centre)];
  const rings: Rings = {
    board,
    centre: cellAt(board, column, row, 0),
    x: axisOf(column, width, 1),
    y: axisOf(row, height, board.rowStride),
    reached: new Int32Array(height),
    firstOpen: 0,
    // A quarter of a ring is a staircase, so it has fewer steps than the map has rows and columns.
    cells: new Int32Array(4 * (width + height) * depth),
  };
  for (let radius = 0; rings.firstOpen <= rings.y.ahead; radius++) {
    if (!visit(rings.cells.subarray(0, nextRing(rings, radius)))) return;
  }
}

/** Puts a fighter, as {@link liftFighters} packs them, on a cell. */
export function putFighter({ cells, wounds }: State, cell: number, fighter: number): void {
  cells[cell] = fighter;
  wounds[cell] = fighter >> WOUND_SHIFT;
}

/** Takes the fighters of some teams off the field, in raster order, each packed with its wound. */
export function liftFighters(state: State, teams: readonly number[]): Int32Array {
  const { cells, wounds } = state;
  noteEdit(state);
  const lifted = new Int32Array(sum(teams.map((team) => fightersOf(state, team))));
  const wanted = sum(teams.map((team) => 1 << (team + 1)));
  for (let cell = 0, count = 0; count < lifted.length && cell < cells.length; cell++) {
    if (((wanted >> (cells[cell] & TEAM_BITS)) & 1) === 0) continue;
    lifted[count++] = cells[cell] | (wounds[cell] << WOUND_SHIFT);
    cells[cell] = FREE;
    wounds[cell] = 0;
  }
  return lifted;
}

/** Puts the fighters from `next` on onto the free cells of a ring. Returns the first that is left. */
function fillRing({ cells, wounds }: State, ring: Int32Array, fighters: Int32Array, next: number): number {
  for (let index = 0, end = ring.length, all = fighters.length; index < end && next < all; index++) {
    const cell = ring[index];
    if (cells[cell] !== FREE) continue;
    cells[cell] = fighters[next];
    wounds[cell] = fighters[next++] >> WOUND_SHIFT;
  }
  return next;
}

/** Puts fighters on the free cells nearest to `centre`, which makes a disc. */
export function dropFighters(state: State, centre: number, fighters: Int32Array): void {
  let next = 0;
  if (fighters.length === 0) return;
  noteEdit(state);
  visitOutwards(
    state.board,
    centre,
    (ring) => (next = fillRing(state, ring, fighters, next)) < fighters.length,
  );
}

/** Sets a team's army to `size` healthy fighters in a disc. The team must have none on the field. */
export function raiseArmy(state: State, team: number, size: number, centre: number): void {
  dropFighters(state, centre, new Int32Array(size).fill(FIGHTER_BYTES[team]));
  state.words[teamRecord(team) + TEAM_ARMY] = size;
}

/** Hands the fighter on a cell to another team or to {@link NOBODY}, and keeps the armies' sizes right. */
export function handOver(state: State, cell: number, team: number): void {
  noteEdit(state, cell, cell + 1);
  state.words[teamRecord(colorIndexOf(state.cells[cell])) + TEAM_ARMY]--;
  if (team === NOBODY) {
    putFighter(state, cell, FREE);
  } else {
    state.cells[cell] = FIGHTER_BYTES[team];
    state.words[teamRecord(team) + TEAM_ARMY]++;
  }
}

/** Whether one of a word's four bytes is `byte`: taking 1 from a byte of 0 sets a top bit that it lacked. */
function holdsByte(word: number, byte: number): boolean {
  const differences = word ^ Math.imul(byte, FOUR_ONES);
  return (((differences - FOUR_ONES) | 0) & ~differences & (FOUR_ONES << 7)) !== 0;
}

/** Removes `count` of a team's fighters, spread evenly through its army. */
export function thinArmy(state: State, team: number, count: number): void {
  const { cells } = state;
  const size = fightersOf(state, team);
  if (size === 0) state.words[teamRecord(team) + TEAM_ARMY] -= count;
  if (size === 0 || count === 0) return;
  const fighter = FIGHTER_BYTES[team];
  const fours = new Int32Array(cells.buffer, cells.byteOffset, cells.length / 4);
  for (let four = 0, left = count, owed = size >> 1; left > 0 && four < fours.length; four++) {
    if (!holdsByte(fours[four], fighter)) continue;
    for (let cell = 4 * four; cell < 4 * four + 4 && left > 0; cell++) {
      if (cells[cell] !== fighter || (owed += count) < size) continue;
      owed -= size;
      left--;
      handOver(state, cell, NOBODY);
    }
  }
}

/** Counts the fighters of each colour in a plane of cells. */
export function countFighters(cells: Uint8Array): Int32Array {
  const counts = new Int32Array(TEAM_BITS + 1);
  const fours = new Int32Array(cells.buffer, cells.byteOffset, cells.length / 4);
  // A run of like words at a time: adding to one counter cell after cell is several times slower.
  for (let start = 0, end = 0; start < fours.length; start = end) {
    const four = fours[start];
    while (end < fours.length && fours[end] === four) end++;
    for (let shift = 0; shift < 32; shift += 8) counts[(four >> shift) & TEAM_BITS] += end - start;
  }
  return counts.subarray(1);
}

/** The teams that have fighters on the field. */
export function fieldedTeams(state: State): number[] {
  return teamsWhere(state, (team) => fightersOf(state, team) > 0);
}
