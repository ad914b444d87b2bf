// A sweep in plain TypeScript. With step.ts and fight.ts, this is the definition that the SIMD backend matches.

import { clamp } from "../../base/integers.js";
import type { Board } from "../board/board.js";
import { cellAt } from "../board/grid.js";
import { TEAM_BITS, VACATED, WORST_WOUND } from "../cell-bits.js";
import {
  MARK_EDGE,
  ORDER_LEFTWARDS,
  ORDER_UPWARDS,
  PLAN_ACTING,
  PLAN_ORDER,
  PLAN_SPEED_THRESHOLD,
} from "../plan-layout.js";
import type { State } from "../state/state.js";
import { aimBlow, applyCures, choosePatient, landBlows, type Deeds } from "./fight.js";
import { step } from "./step.js";

/** The cells of the fighters that have yet to act. Scratch, shared by all games, as `deeds` is. */
let queue = new Int32Array(0);
let deeds = createDeeds(0);

function createDeeds(room: number): Deeds {
  return {
    count: 0,
    cells: new Int32Array(room),
    amounts: new Int16Array(room),
    bids: new Uint16Array(room),
  };
}

/** Queues the fighters that act in this sweep, in the sweep's order, and returns their number. */
function queueActors({ board, cells }: State, plan: Int32Array, actors: Int32Array): number {
  const { width, height, depth } = board.level;
  const { speeds } = board;
  const acting = plan[PLAN_ACTING];
  const along = plan[PLAN_ORDER] & ORDER_LEFTWARDS ? -1 : 1;
  let count = 0;
  for (let done = 0; done < height * depth; done++) {
    const line = plan[PLAN_ORDER] & ORDER_UPWARDS ? height * depth - 1 - done : done;
    const first = cellAt(board, along < 0 ? width - 1 : 0, line % height, (line / height) | 0);
    for (let cell = first, end = first + along * width; cell !== end; cell += along) {
      if (((acting >> (cells[cell] & TEAM_BITS)) & 1) === 0) continue;
      if (speeds === null || speeds[cell] > plan[PLAN_SPEED_THRESHOLD]) actors[count++] = cell;
    }
  }
  return count;
}

// Most fighters stand among healthy allies and have nothing to do. The next three functions spare them the
// search of their candidates, and change no result.

/** Whether a cell has neighbours other than the eight round it. */
function reachesFar(board: Board, cell: number): boolean {
  return board.level.depth > 1 || (board.marks[cell] & MARK_EDGE) !== 0;
}

/** Reads three cells side by side as the low bytes of one word. */
const THREE_CELLS = 0x010101;

function isAmongAllies(cells: DataView, cell: number, rowStride: number): boolean {
  const allies = cells.getUint8(cell) * THREE_CELLS;
  const above = cells.getInt32(cell - rowStride - 1, true) ^ allies;
  const below = cells.getInt32(cell + rowStride - 1, true) ^ allies;
  return (above | below | (cells.getInt32(cell - 1, true) ^ allies)) << 8 === 0;
}

function isNearWound(wounds: Uint16Array, cell: number, rowStride: number): boolean {
  const above = wounds[cell - rowStride - 1] | wounds[cell - rowStride] | wounds[cell - rowStride + 1];
  const below = wounds[cell + rowStride - 1] | wounds[cell + rowStride] | wounds[cell + rowStride + 1];
  return (above | below | wounds[cell - 1] | wounds[cell] | wounds[cell + 1]) !== 0;
}

function viewOf(cells: Uint8Array): DataView {
  return new DataView(cells.buffer, cells.byteOffset, cells.length);
}

/** Steps the actors that can. Returns the number of the others, which stay at the front of the queue. */
function takeSteps(state: State, plan: Int32Array, actors: Int32Array, count: number): number {
  const { board, cells } = state;
  const view = viewOf(cells);
  let blocked = 0;
  for (let index = 0; index < count; index++) {
    const cell = actors[index];
    const idle = isAmongAllies(view, cell, board.rowStride) && !reachesFar(board, cell);
    if (!idle && step(state, plan, cell)) continue;
    // A swap, so that the cells that were left gather at the end of the queue.
    actors[index] = actors[blocked];
    actors[blocked++] = cell;
  }
  for (let index = blocked; index < count; index++) cells[actors[index]] &= ~VACATED;
  return blocked;
}

/** Lets the actors that can hit an enemy. Returns the number of the others, which stay in the queue. */
function exchangeBlows(state: State, plan: Int32Array, actors: Int32Array, count: number): number {
  const { board } = state;
  const view = viewOf(state.cells);
  let peaceful = 0;
  deeds.count = 0;
  for (let index = 0; index < count; index++) {
    const cell = actors[index];
    const idle = isAmongAllies(view, cell, board.rowStride) && !reachesFar(board, cell);
    if (idle || !aimBlow(state, plan, cell, deeds)) actors[peaceful++] = cell;
  }
  landBlows(state, plan, deeds);
  return peaceful;
}

function healWounds(state: State, plan: Int32Array, actors: Int32Array, count: number): void {
  const { board, wounds } = state;
  deeds.count = 0;
  for (let index = 0; index < count; index++) {
    const cell = actors[index];
    if (isNearWound(wounds, cell, board.rowStride) || board.marks[cell] & MARK_EDGE)
      choosePatient(state, plan, cell, deeds);
  }
  applyCures(state, deeds);
}

/** One action for each acting fighter: all that can step do so, then the rest hit, then the rest heal. */
export function sweep(state: State, plan: Int32Array): void {
  const { wounds } = state;
  const { harm, level } = state.board;
  if (queue.length < level.freeCells)
    [queue, deeds] = [new Int32Array(level.freeCells), createDeeds(level.freeCells)];
  const actors = queueActors(state, plan, queue);
  for (let index = 0; harm !== null && index < actors; index++) {
    wounds[queue[index]] = clamp(wounds[queue[index]] + harm[queue[index]], 0, WORST_WOUND);
  }
  const blocked = takeSteps(state, plan, queue, actors);
  const peaceful = exchangeBlows(state, plan, queue, blocked);
  healWounds(state, plan, queue, peaceful);
}
