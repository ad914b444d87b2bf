import { clamp } from "../../base/integers.js";
import { cellAt } from "../board/grid.js";
import { TEAM_BITS, VACATED, WORST_WOUND } from "../cell-bits.js";
import {
  ORDER_LEFTWARDS,
  ORDER_UPWARDS,
  PLAN_ACTING,
  PLAN_ORDER,
  PLAN_SPEED_THRESHOLD,
} from "../plan-layout.js";
import type { State } from "../state/state.js";
import { heal, hit, step } from "./actions.js";

/** The cells of the fighters that have yet to act. Scratch, shared by all games. */
let queue = new Int32Array(0);

/** Queues the fighters that act in this sweep, in the sweep's order, and returns their number. */
function queueActors({ board, cells }: State, plan: Int32Array): number {
  const { width, height, depth, freeCells } = board.level;
  if (queue.length < freeCells) queue = new Int32Array(freeCells);
  const { speeds } = board;
  const acting = plan[PLAN_ACTING];
  const along = plan[PLAN_ORDER] & ORDER_LEFTWARDS ? -1 : 1;
  let count = 0;
  for (let done = 0; done < height * depth; done++) {
    const line = plan[PLAN_ORDER] & ORDER_UPWARDS ? height * depth - 1 - done : done;
    const first = cellAt(board, along < 0 ? width - 1 : 0, line % height, (line / height) | 0);
    for (let cell = first; cell !== first + along * width; cell += along) {
      if (((acting >> (cells[cell] & TEAM_BITS)) & 1) === 0) continue;
      if (speeds === null || speeds[cell] > plan[PLAN_SPEED_THRESHOLD]) queue[count++] = cell;
    }
  }
  return count;
}

/** One action for each acting fighter: all that can step do so, then the rest hit, then the rest heal. */
export function sweep(state: State, plan: Int32Array): void {
  const { cells, wounds } = state;
  const { harm } = state.board;
  const actors = queueActors(state, plan);
  for (let index = 0; harm !== null && index < actors; index++) {
    wounds[queue[index]] = clamp(wounds[queue[index]] + harm[queue[index]], 0, WORST_WOUND);
  }
  let blocked = 0;
  for (let index = 0; index < actors; index++) {
    const cell = queue[index];
    if (step(state, plan, cell)) continue;
    // A swap, so that the cells that were left gather at the end of the queue.
    queue[index] = queue[blocked];
    queue[blocked++] = cell;
  }
  for (let index = blocked; index < actors; index++) cells[queue[index]] &= ~VACATED;
  let peaceful = 0;
  for (let index = 0; index < blocked; index++) {
    if (!hit(state, plan, queue[index])) queue[peaceful++] = queue[index];
  }
  for (let index = 0; index < peaceful; index++) heal(state, plan, queue[index]);
}
