// Which weapons a colour has, and what each does.
import { WEAPONS, type Color, type Level, type Weapon } from "liquid-lockstep";

const RANDOM_MODE = 2;

export const WEAPON_LINES: Readonly<Record<Weapon | "random", string>> = {
  berzerk: "Your blows hit far harder for a while.",
  invincible: "No enemy can hurt you for a while.",
  escape: "Your army jumps as far from your cursor as it can.",
  turbo: "Your army moves and hits far faster for a while.",
  teleport: "Your army jumps to your cursor.",
  scatter: "Throws every fighter to a random place.",
  fix: "Freezes your enemies for a while.",
  mix: "Shuffles all fighters among each other.",
  control: "Your enemies follow your cursor for a while.",
  permutation: "Everyone swaps armies. Needs three teams.",
  steal: "Takes the enemy fighters nearest your cursor.",
  atomic: "Leaves all fighters near your cursor barely alive.",
  reverse: "Blows at you hit the attacker for a while.",
  crazy: "Your enemies run wild for a while.",
  rewind: "In a few seconds, the field returns to how it is now.",
  attract: "Pulls your enemies to your cursor, and rings them.",
  shrink: "Every army loses a part of its fighters.",
  kamikaze: "Wipes out you and your largest enemy. Needs three teams.",
  disappear: "Your army vanishes, then returns healed elsewhere.",
  plague: "Every fighter sickens, yours too.",
  random: "Any weapon, by the luck of the draw.",
};

/** A team's two weapons, or none. */
export function weaponsOf({ rules }: Level, color: Color): (Weapon | "random")[] {
  const mode = rules["use-team-profiles"] && rules[`team-profile-${color}-weapon-mode`];
  if (!mode) return [];
  if (mode === RANDOM_MODE) return ["random", "random"];
  return [
    WEAPONS[rules[`team-profile-${color}-weapon-id`]],
    WEAPONS[rules[`team-profile-${color}-weapon-alternate-id`]],
  ];
}
