/** The twenty weapons. A weapon's position here is its id in the rules. */
export const WEAPONS = [
  "berzerk",
  "invincible",
  "escape",
  "turbo",
  "teleport",
  "scatter",
  "fix",
  "mix",
  "control",
  "permutation",
  "steal",
  "atomic",
  "reverse",
  "crazy",
  "rewind",
  "attract",
  "shrink",
  "kamikaze",
  "disappear",
  "plague",
] as const;

/** The name of a weapon. */
export type Weapon = (typeof WEAPONS)[number];
