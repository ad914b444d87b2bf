import { COLORS } from "../../level/colors.js";
import type { Rules } from "../../level/rules.js";

/** A colour's traits in percent, and its weapons. With profiles off, all are even and none has a weapon. */
export interface Profile {
  readonly aggressive: number;
  readonly vulnerable: number;
  readonly fast: number;
  readonly handicap: number;
  /** Added to the three numbers of tries. */
  readonly mobile: number;
  readonly weaponMode: number;
  readonly weapon: number;
  readonly alternateWeapon: number;
}

export const WEAPON_MODE_NONE = 0;
export const WEAPON_MODE_RANDOM = 2;

const cache = new WeakMap<Rules, readonly Profile[]>();

/** The profile of each colour. */
export function profilesOf(rules: Rules): readonly Profile[] {
  return cache.get(rules) ?? readProfiles(rules);
}

function readProfiles(rules: Rules): readonly Profile[] {
  const on = rules["use-team-profiles"] === 1;
  const profiles = COLORS.map((color) => ({
    aggressive: on ? rules[`team-profile-${color}-aggressive`] : 100,
    vulnerable: on ? rules[`team-profile-${color}-vulnerable`] : 100,
    fast: on ? rules[`team-profile-${color}-fast`] : 100,
    handicap: on ? rules[`team-profile-${color}-handicap`] : 100,
    mobile: on ? rules[`team-profile-${color}-mobile`] : 0,
    weaponMode: on ? rules[`team-profile-${color}-weapon-mode`] : WEAPON_MODE_NONE,
    weapon: rules[`team-profile-${color}-weapon-id`],
    alternateWeapon: rules[`team-profile-${color}-weapon-alternate-id`],
  }));
  cache.set(rules, profiles);
  return profiles;
}
