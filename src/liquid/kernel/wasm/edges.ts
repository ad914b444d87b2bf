// Lists the floor cells on edges that wrap, each with its eight neighbours, so that the loops never work those out.

import { STEP_X, wrapsSideways } from "../../level/coordinates.js";
import type { Board } from "../board/board.js";
import { wrappedNeighbour } from "../board/grid.js";
import { FREE } from "../cell-bits.js";
import { MARK_EDGE } from "../plan-layout.js";
import { EDGE_CELL, EDGE_NEIGHBOURS, EDGE_WORDS, EDGE_ZONE, ZONE_BYTES } from "./memory-map.js";

/** The records, by rising cell. */
export function listEdges(board: Board): Int32Array {
  const { level, marks, walls, zones } = board;
  const cells = [];
  for (let cell = 0, end = wrapsSideways(level) ? board.size : 0; cell < end; cell++) {
    if (marks[cell] & MARK_EDGE && walls[cell] === FREE) cells.push(cell);
  }
  const records = new Int32Array(cells.length * EDGE_WORDS);
  cells.forEach((cell, index) => {
    const at = index * EDGE_WORDS;
    records[at + EDGE_CELL] = cell;
    records[at + EDGE_ZONE] = zones.zoneOf[cell] * ZONE_BYTES;
    for (let direction = 0; direction < STEP_X.length; direction++)
      records[at + EDGE_NEIGHBOURS + direction] = wrappedNeighbour(board, cell, direction);
  });
  return records;
}
