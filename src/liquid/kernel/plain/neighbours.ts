// Most fighters stand among healthy allies and have nothing to do. These tests spare them the search of their
// candidates, and change no result.

import { wrapsSideways } from "../../level/coordinates.js";
import type { Board } from "../board/board.js";
import { FIGHTER_BITS } from "../cell-bits.js";
import { MARK_EDGE } from "../plan-layout.js";

/** Spreads a byte over three cells side by side, which are read as the low bytes of one word. */
const THREE_CELLS = 0x010101;

/** A view of the cells from which three can be read at once. */
export function viewOf(cells: Uint8Array): DataView {
  return new DataView(cells.buffer, cells.byteOffset, cells.length);
}

/** Whether a cell has neighbours other than the eight round it, which the tests below do not see. */
export function reachesFar(board: Board, cell: number): boolean {
  return board.level.depth > 1 || (board.marks[cell] & MARK_EDGE) !== 0;
}

/** Whether no cell reaches far. */
export function isSimple({ level }: Board): boolean {
  return level.depth === 1 && !wrapsSideways(level);
}

/** Whether the eight cells round a fighter all hold its allies. */
export function isAmongAllies(cells: DataView, cell: number, rowStride: number): boolean {
  const beside = cells.getInt32(cell - 1, true);
  const allies = Math.imul((beside >> 8) & 0xff, THREE_CELLS);
  const above = cells.getInt32(cell - rowStride - 1, true) ^ allies;
  const below = cells.getInt32(cell + rowStride - 1, true) ^ allies;
  return (above | below | (beside ^ allies)) << 8 === 0;
}

/** Whether one of the eight cells round a fighter holds an enemy. cell-bits.ts says why an OR finds it. */
export function touchesEnemy(cells: DataView, cell: number, rowStride: number): boolean {
  const beside = cells.getInt32(cell - 1, true);
  const around =
    cells.getInt32(cell - rowStride - 1, true) | beside | cells.getInt32(cell + rowStride - 1, true);
  return (around & Math.imul(FIGHTER_BITS & ~(beside >> 8), THREE_CELLS)) !== 0;
}

/** Whether a fighter or one of the eight round it is wounded. */
export function isNearWound(wounds: Uint16Array, cell: number, rowStride: number): boolean {
  const above = wounds[cell - rowStride - 1] | wounds[cell - rowStride] | wounds[cell - rowStride + 1];
  const below = wounds[cell + rowStride - 1] | wounds[cell + rowStride] | wounds[cell + rowStride + 1];
  return (above | below | wounds[cell - 1] | wounds[cell] | wounds[cell + 1]) !== 0;
}
