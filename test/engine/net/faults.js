// Ways to make one peer's state wrong.
import { fieldOf } from "../../../dist/liquid/kernel/internal.js";
import { colorIndexOf } from "../../../dist/liquid/kernel/cell.js";
import { openLevel } from "./world.js";

/** Nobody heals here, so a wound that should not be there stays. */
export function unhealingLevel(rules = {}) {
  return openLevel(24, 16, {
    "fighter-regenerate": 0,
    "fighter-defense": 0,
    "use-team-profiles": 0,
    ...rules,
  });
}

export function woundEveryone(game) {
  const { cells, wounds } = fieldOf(game);
  cells.forEach((cell, index) => colorIndexOf(cell) >= 0 && (wounds[index] = wounds[index] === 7 ? 8 : 7));
}

/** Alters a peer's reference behind its session's back, and returns the first round that will differ. */
export async function corrupt({ session }) {
  const game = await session.pilot.copy("reference");
  woundEveryone(game);
  return session.pilot.resync(game) + 1;
}
