// The byte that the state keeps for each cell. This file is also compiled as AssemblyScript.
//
// A fighter's byte has its colour number plus one in the low four bits, and above them the count of zeros
// among those four. That is a Berger code: no team's bits are a subset of another's. So the OR of a
// fighter's neighbours has a bit that the fighter lacks exactly when one of them is an enemy.

export const FREE = 0;
export const WALL = 0x80;
/** Spreads a byte over four cells that are read as one word. */
export const FOUR_ONES = 0x01010101;
/** A cell that a fighter has left during the steps of this sweep. No state between sweeps has one. */
export const VACATED = 0x40;
/** The SIMD loops lend the same bit to fighters: to those that have just stepped, and later to the wounded. */
export const NOTED = VACATED;
/** The bits that hold a fighter's colour number plus one. They are 0 for a free cell and for a wall. */
export const TEAM_BITS = 0x0f;
/** A fighter with this wound has a health of 1. */
export const WORST_WOUND = 9999;
/** The bits of a cell's byte that only fighters have. */
export const FIGHTER_BITS = 0x3f;
/**
 * While blows land, the wound of a beaten fighter is at least this. Its attackers then each bid for it: this
 * plus their byte plus some of their dice in `BID_DICE`, and the highest bid wins.
 */
export const BEATEN = 0x4000;
export const BID_DICE = 0x3fc0;
