// The few rules that every round reads, worked out once. The table of all rules is slow to look a key up in.

import type { Rules } from "../../level/rules.js";
import { chargePerPercent } from "./firing.js";
import { profilesOf, WEAPON_MODE_NONE } from "./profiles.js";
import { totalRounds } from "./score.js";

/** A pass covers half of all directions, so the default of 5 spreads makes one pass each way. */
const SPREADS_PER_TWO_PASSES = 5;

/** What a round needs of the rules. */
export interface Pace {
  readonly roundsPerSecond: number;
  readonly totalRounds: number;
  readonly moves: number;
  /** Even, so that every round ends on the same pass. Else headings near a tie could flip and hold fighters still. */
  readonly passes: number;
  /** Each colour's speed in percent, and what turbo multiplies it by. */
  readonly speeds: Int32Array;
  readonly turbo: number;
  /** The colours that have a weapon, a bit for each, and the most charge that one stores. */
  readonly armed: number;
  readonly mostCharge: number;
}

const paces = new WeakMap<Rules, Pace>();

/** The pace that some rules set. */
export function paceOf(rules: Rules): Pace {
  return paces.get(rules) ?? readPace(rules);
}

function readPace(rules: Rules): Pace {
  const profiles = profilesOf(rules);
  const pace = {
    roundsPerSecond: rules["rounds-per-sec"],
    totalRounds: totalRounds(rules),
    moves: rules["moves-per-round"],
    passes: 2 * Math.ceil(rules["spreads-per-round"] / SPREADS_PER_TWO_PASSES),
    speeds: Int32Array.from(profiles, ({ fast }) => fast),
    turbo: rules["weapon-tune-turbo-power"],
    armed: profiles.reduce(
      (bits, { weaponMode }, team) => (weaponMode === WEAPON_MODE_NONE ? bits : bits | (1 << team)),
      0,
    ),
    mostCharge: chargePerPercent(rules) * rules["weapon-charge-max"],
  };
  paces.set(rules, pace);
  return pace;
}
