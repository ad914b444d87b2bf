import { COLORS, type Color } from "./colors.js";

/** Default, minimum and maximum of the rules that hold for all teams. */
const GENERAL = {
  "total-time": [900, 10, 864000],
  "respawn-team": [1, 0, 1],
  "respawn-position-mode": [1, 0, 2],
  "respawn-delay": [3, 0, 30],
  "moves-per-round": [2, 1, 50],
  "spreads-per-round": [5, 1, 100],
  "rounds-per-sec": [50, 1, 200],
  "fighter-attack": [500, 1, 10000],
  "fighter-defense": [50, 0, 10000],
  "fighter-new-health": [5000, 1, 10000],
  "fighter-regenerate": [5, 0, 10000],
  "side-attack-factor": [20, 0, 100],
  "side-defense-factor": [20, 0, 100],
  "nb-move-tries": [5, 3, 7],
  "nb-attack-tries": [3, 1, 7],
  "nb-defense-tries": [1, 1, 7],
  "vertical-move": [1, 0, 7],
  "spread-mode": [1, 0, 2],
  "single-army-size": [30, 1, 95],
  "total-armies-size": [60, 1, 95],
  "max-nb-teams": [10, 2, 10],
  "max-nb-cursors": [26, 2, 26],
  "max-nb-nodes": [12, 2, 15],
  exp: [1, 0, 99],
  "highest-team-color-allowed": [9, 3, 9],
  "highest-weapon-allowed": [19, 7, 19],
  "x-polarity": [0, -1, 1],
  "y-polarity": [0, -1, 1],
  "z-polarity": [0, 0, 1],
  "max-zone-size": [8, 1, 64],
  "round-delta": [1, 0, 100],
  "max-round-delta": [1000, 1, 10000],
  "max-cursor-pot": [1000000, 50000, 5000000],
  "cursor-pot-init": [100000, 5000, 500000],
  "max-cursor-pot-offset": [100, 1, 10000],
  "start-position-mode": [0, 0, 2],
  "color-conflict-mode": [1, 0, 2],
  "spread-thread": [0, 0, 1],
  "glue-power": [20, 1, 100],
  "boost-power": [3, 1, 10],
  "danger-power": [200, 0, 10000],
  "medicine-power": [100, 0, 10000],
  "frags-mode": [2, 0, 3],
  "frags-to-distribute": [100, 10, 1000],
  "frags-fade-out": [100, 10, 100],
  "use-team-profiles": [1, 0, 1],
  "weapon-duration": [3, 1, 60],
  "weapon-charge-delay": [30, 1, 600],
  "weapon-charge-max": [200, 100, 1000],
  "weapon-tune-berzerk-power": [3, 1, 100],
  "weapon-tune-turbo-power": [3, 1, 10],
} as const;

interface PerColor {
  readonly min: number;
  readonly max: number;
  readonly defaults: readonly number[];
}

/** `start-<colour>-<axis>`, with the defaults in the order of the colours. */
const START = {
  x: { min: 0, max: 100, defaults: [10, 90, 90, 10, 35, 65, 65, 35, 90, 10] },
  y: { min: 0, max: 100, defaults: [10, 90, 10, 90, 10, 90, 10, 90, 50, 50] },
} satisfies Record<string, PerColor>;

/** `team-profile-<colour>-<trait>`, with the defaults in the order of the colours. */
const PROFILE = {
  aggressive: { min: 5, max: 2000, defaults: [220, 70, 150, 200, 44, 192, 48, 200, 32, 640] },
  vulnerable: { min: 5, max: 2000, defaults: [110, 30, 60, 90, 12, 1920, 144, 8, 16, 640] },
  mobile: { min: -3, max: 3, defaults: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0] },
  fast: { min: 5, max: 2000, defaults: [160, 70, 50, 70, 40, 320, 160, 20, 80, 80] },
  handicap: { min: 10, max: 1000, defaults: [100, 100, 100, 100, 100, 100, 100, 100, 100, 100] },
  "weapon-id": { min: 0, max: 19, defaults: [10, 13, 14, 5, 3, 6, 0, 4, 11, 1] },
  "weapon-alternate-id": { min: 0, max: 19, defaults: [2, 7, 8, 9, 12, 15, 16, 17, 18, 19] },
  "weapon-mode": { min: 0, max: 2, defaults: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1] },
} satisfies Record<string, PerColor>;

/** The name of a rule, as Liquid War 6 spells it. */
export type RuleKey =
  | keyof typeof GENERAL
  | `start-${Color}-${keyof typeof START}`
  | `team-profile-${Color}-${keyof typeof PROFILE}`;

/** A rule's default and its range, both ends included. */
export interface RuleRange {
  readonly default: number;
  readonly min: number;
  readonly max: number;
}

function buildTable(): Readonly<Record<RuleKey, RuleRange>> {
  const table: Record<string, RuleRange> = {};
  const add = (key: string, value: number, min: number, max: number): void => {
    table[key] = Object.freeze({ default: value, min, max });
  };
  const addPerColor = (prefix: string, group: Record<string, PerColor>): void => {
    for (const [suffix, { min, max, defaults }] of Object.entries(group)) {
      COLORS.forEach((color, index) => add(`${prefix}-${color}-${suffix}`, defaults[index], min, max));
    }
  };
  for (const [key, [value, min, max]] of Object.entries(GENERAL)) add(key, value, min, max);
  addPerColor("start", START);
  addPerColor("team-profile", PROFILE);
  return Object.freeze(table as Record<RuleKey, RuleRange>);
}

/** Every rule with its default and range. */
export const RULES: Readonly<Record<RuleKey, RuleRange>> = buildTable();

/** The keys in the order that checksums and stored levels use, which therefore never changes. */
export const RULE_KEYS = Object.keys(RULES) as readonly RuleKey[];
