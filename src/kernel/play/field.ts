// Putting fighters on the field and taking them off. Each function takes time in proportion to the map at most.

import type { Board } from "../board/board.js";
import { cellAt, columnOf, rowOf } from "../board/grid.js";
import { FREE, TEAM_BITS } from "../cell-bits.js";
import { colorIndexOf, FIGHTER_BYTES } from "../cell.js";
import { TEAM_ARMY, teamRecord } from "../state/layout.js";
import { fightersOf, sum, teamsWhere } from "../state/records.js";
import type { State } from "../state/state.js";

/** Stands for a team where fighters are to vanish. */
export const NOBODY = -1;

const WOUND_SHIFT = 8;

/** Visits the map's cells in all layers, in growing rings round `centre`, for as long as `visit` returns true. */
export function visitOutwards(board: Board, centre: number, visit: (cell: number) => boolean): void {
  const { width, height, depth } = board.level;
  const centreX = columnOf(board, centre);
  const centreY = rowOf(board, centre);
  const maxX = Math.max(centreX, width - 1 - centreX);
  const maxY = Math.max(centreY, height - 1 - centreY);
  const visitColumn = (x: number, y: number): boolean => {
    if (x < 0 || y < 0 || x >= width || y >= height) return true;
    for (let z = 0; z < depth; z++) if (!visit(cellAt(board, x, y, z))) return false;
    return true;
  };
  const reached = new Int32Array(maxY + 1);
  for (let radius = 0, firstOpen = 0; firstOpen <= maxY; radius++) {
    for (let dy = firstOpen; dy <= Math.min(radius, maxY); dy++) {
      for (
        let dx = reached[dy];
        dx <= maxX && dx * dx + dy * dy <= radius * (radius + 1);
        dx = ++reached[dy]
      ) {
        if (!visitColumn(centreX + dx, centreY + dy)) return;
        if (dx + dy > 0 && !visitColumn(centreX - dx, centreY - dy)) return;
        if (dx === 0 || dy === 0) continue;
        if (!visitColumn(centreX - dx, centreY + dy) || !visitColumn(centreX + dx, centreY - dy)) return;
      }
      if (reached[dy] > maxX) firstOpen = dy + 1;
    }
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

/** Puts fighters on the free cells nearest to `centre`, which makes a disc. */
export function dropFighters(state: State, centre: number, fighters: Int32Array): void {
  const { cells } = state;
  let count = 0;
  if (fighters.length === 0) return;
  visitOutwards(state.board, centre, (cell) => {
    if (cells[cell] === FREE) putFighter(state, cell, fighters[count++]);
    return count < fighters.length;
  });
}

/** Sets a team's army to `size` healthy fighters in a disc. The team must have none on the field. */
export function raiseArmy(state: State, team: number, size: number, centre: number): void {
  dropFighters(state, centre, new Int32Array(size).fill(FIGHTER_BYTES[team]));
  state.words[teamRecord(team) + TEAM_ARMY] = size;
}

/** Hands the fighter on a cell to another team or to {@link NOBODY}, and keeps the armies' sizes right. */
export function handOver(state: State, cell: number, team: number): void {
  state.words[teamRecord(colorIndexOf(state.cells[cell])) + TEAM_ARMY]--;
  if (team === NOBODY) {
    putFighter(state, cell, FREE);
  } else {
    state.cells[cell] = FIGHTER_BYTES[team];
    state.words[teamRecord(team) + TEAM_ARMY]++;
  }
}

/** Removes `count` of a team's fighters, spread evenly through its army. */
export function thinArmy(state: State, team: number, count: number): void {
  const { cells } = state;
  const size = fightersOf(state, team);
  if (size === 0) state.words[teamRecord(team) + TEAM_ARMY] -= count;
  if (size === 0 || count === 0) return;
  const fighter = FIGHTER_BYTES[team];
  for (let cell = 0, owed = size >> 1; cell < cells.length; cell++) {
    if (cells[cell] !== fighter || (owed += count) < size) continue;
    owed -= size;
    handOver(state, cell, NOBODY);
  }
}

/** Counts the fighters of each colour in a plane of cells. */
export function countFighters(cells: Uint8Array): Int32Array {
  const counts = new Int32Array(TEAM_BITS + 1);
  for (let cell = 0; cell < cells.length; cell++) counts[cells[cell] & TEAM_BITS]++;
  return counts.subarray(1);
}

/** The teams that have fighters on the field. */
export function fieldedTeams(state: State): number[] {
  return teamsWhere(state, (team) => fightersOf(state, team) > 0);
}
