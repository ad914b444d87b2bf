// A sweep in plain TypeScript. With step.ts and fight.ts, this is the definition that the SIMD backend matches.

import { clamp } from "../../../base/integers.js";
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
import { isAmongAllies, isNearWound, isSimple, reachesFar, touchesEnemy, viewOf } from "./neighbours.js";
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

/** Appends the fighters of the `acting` teams among some cells of a row. Returns the new length of the queue. */
function queueRow(
  cells: Uint8Array,
  first: number,
  end: number,
  acting: number,
  actors: Int32Array,
  length: number,
): number {
  const along = first < end ? 1 : -1;
  // An imported constant would be fetched anew for every cell.
  const teamBits = TEAM_BITS;
  for (let cell = first; cell !== end; cell += along) {
    if ((acting >> (cells[cell] & teamBits)) & 1) actors[length++] = cell;
  }
  return length;
}

/** Queues the fighters of the acting teams, in the sweep's order, and returns their number. */
function queueActors({ board, cells }: State, plan: Int32Array, actors: Int32Array): number {
  const { width, height, depth } = board.level;
  const along = plan[PLAN_ORDER] & ORDER_LEFTWARDS ? -1 : 1;
  let count = 0;
  for (let done = 0; done < height * depth; done++) {
    const line = plan[PLAN_ORDER] & ORDER_UPWARDS ? height * depth - 1 - done : done;
    const first = cellAt(board, along < 0 ? width - 1 : 0, line % height, (line / height) | 0);
    count = queueRow(cells, first, first + along * width, plan[PLAN_ACTING], actors, count);
  }
  return count;
}

/** Leaves out the actors whose cells are too slow for this sweep, and harms or heals the rest. Returns their number. */
function applyTerrain({ board, wounds }: State, plan: Int32Array, actors: Int32Array, count: number): number {
  const { speeds, harm } = board;
  if (speeds === null && harm === null) return count;
  let kept = 0;
  for (let index = 0; index < count; index++) {
    const cell = actors[index];
    if (speeds !== null && speeds[cell] <= plan[PLAN_SPEED_THRESHOLD]) continue;
    if (harm !== null) wounds[cell] = clamp(wounds[cell] + harm[cell], 0, WORST_WOUND);
    actors[kept++] = cell;
  }
  return kept;
}

/** Steps the actors that can. Returns the number of the others, which stay at the front of the queue. */
function takeSteps(state: State, plan: Int32Array, actors: Int32Array, count: number): number {
  const { board, cells } = state;
  const { rowStride } = board;
  const view = viewOf(cells);
  const simple = isSimple(board);
  const vacated = deeds.cells;
  let blocked = 0;
  let moved = 0;
  for (let index = 0; index < count; index++) {
    const cell = actors[index];
    const idle = isAmongAllies(view, cell, rowStride) && (simple || !reachesFar(board, cell));
    if (!idle && step(state, plan, cell)) vacated[moved++] = cell;
    else actors[blocked++] = cell;
  }
  for (let index = 0; index < moved; index++) cells[vacated[index]] &= ~VACATED;
  return blocked;
}

/** Lets the actors that can hit an enemy. Returns the number of the others, which stay in the queue. */
function exchangeBlows(state: State, plan: Int32Array, actors: Int32Array, count: number): number {
  const { board } = state;
  const { rowStride } = board;
  const view = viewOf(state.cells);
  const simple = isSimple(board);
  let peaceful = 0;
  deeds.count = 0;
  for (let index = 0; index < count; index++) {
    const cell = actors[index];
    const idle = !touchesEnemy(view, cell, rowStride) && (simple || !reachesFar(board, cell));
    if (idle || !aimBlow(state, plan, cell, deeds)) actors[peaceful++] = cell;
  }
  landBlows(state, plan, deeds);
  return peaceful;
}

function healWounds(state: State, plan: Int32Array, actors: Int32Array, count: number): void {
  const { board, wounds } = state;
  const { rowStride } = board;
  const simple = isSimple(board);
  deeds.count = 0;
  for (let index = 0; index < count; index++) {
    const cell = actors[index];
    if (isNearWound(wounds, cell, rowStride) || (!simple && board.marks[cell] & MARK_EDGE))
      choosePatient(state, plan, cell, deeds);
  }
  applyCures(state, deeds);
}

/** One action for each acting fighter: all that can step do so, then the rest hit, then the rest heal. */
export function sweep(state: State, plan: Int32Array): void {
  const { freeCells } = state.board.level;
  if (queue.length < freeCells) [queue, deeds] = [new Int32Array(freeCells), createDeeds(freeCells)];
  const actors = applyTerrain(state, plan, queue, queueActors(state, plan, queue));
  const blocked = takeSteps(state, plan, queue, actors);
  const peaceful = exchangeBlows(state, plan, queue, blocked);
  healWounds(state, plan, queue, peaceful);
}
