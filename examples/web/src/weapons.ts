import { WEAPONS, type Color, type Level } from "liquid-lockstep";

const RANDOM_MODE = 2;

/** The names of a team's two weapons, or null if it has none. */
export function weaponsOf({ rules }: Level, color: Color): [string, string] | null {
  const mode = rules["use-team-profiles"] && rules[`team-profile-${color}-weapon-mode`];
  if (!mode) return null;
  if (mode === RANDOM_MODE) return ["random", "random"];
  return [
    WEAPONS[rules[`team-profile-${color}-weapon-id`]],
    WEAPONS[rules[`team-profile-${color}-weapon-alternate-id`]],
  ];
}
