import { TEAM_BITS } from "./cell-bits.js";

export { FREE, WALL } from "./cell-bits.js";

/** The cell byte of each colour's fighters; cell-bits.ts explains the code. */
export const FIGHTER_BYTES: readonly number[] = [0x31, 0x32, 0x23, 0x34, 0x25, 0x26, 0x17, 0x38, 0x29, 0x2a];

/** The colour number of the fighter in a cell, or -1 for a free cell or a wall. */
export function colorIndexOf(byte: number): number {
  return (byte & TEAM_BITS) - 1;
}
