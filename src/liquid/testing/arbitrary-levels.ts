import { checkInteger } from "../../base/integers.js";
import { createRandom } from "../../base/random.js";
import { COLORS } from "../level/colors.js";
import { createLevel, LEVEL_LIMITS, TERRAIN_KINDS, type Level } from "../level/level.js";
import { RULE_KEYS, RULES, type RuleKey } from "../level/rule-table.js";
import { resolveRules, type Rules } from "../level/rules.js";
import type { Arbitrary, FastCheck } from "../../engine/testing/fast-check.js";

/** Past two runs of 16 cells, so that rows end at every place within a SIMD vector. */
export const DEFAULT_MAX_WIDTH = 40;
export const DEFAULT_MAX_HEIGHT = 24;
const MAX_BLOCKS = 6;
const ALL_WAYS = 15;

/** Options for arbitrary levels. */
export interface LevelArbitraryOptions {
  /** Default 40. */
  readonly maxWidth?: number;
  /** Default 24. */
  readonly maxHeight?: number;
  /** Default 7. Most levels have one layer. */
  readonly maxDepth?: number;
  /** Rules to hold fixed. The others are arbitrary. */
  readonly rules?: Partial<Rules>;
}

/** Any rules, of which `fixed` are kept. */
export function arbitraryRules(fc: FastCheck, fixed: Partial<Rules> = {}): Arbitrary<Rules> {
  resolveRules(fixed);
  const change = (key: RuleKey): Arbitrary<readonly [RuleKey, number]> => {
    const { min, max } = RULES[key];
    return fc.oneof(fc.constantFrom(min, max), fc.integer({ min, max })).map((value) => [key, value]);
  };
  const general = RULE_KEYS.filter((key) => !COLORS.some((color) => key.includes(`-${color}-`)));
  const changes = (keys: readonly RuleKey[], maxLength: number): Arbitrary<Partial<Rules>> =>
    fc.array(fc.oneof(...keys.map(change)), { maxLength, size: "max" }).map(Object.fromEntries);
  const all = (keys: readonly RuleKey[]): Arbitrary<Partial<Rules>> =>
    fc.tuple(...keys.map(change)).map(Object.fromEntries);
  const none = fc.constant<Partial<Rules>>({});
  // Under the default rules, a short match sees no weapon fired, no team beaten and no end.
  const hurried = fc.record({
    "rounds-per-sec": fc.integer({ min: 1, max: 8 }),
    "weapon-charge-delay": fc.integer({ min: 1, max: 2 }),
    "total-time": fc.constantFrom(RULES["total-time"].default, RULES["total-time"].min),
  });
  const deadly = fc.record({
    "respawn-team": fc.integer({ min: 0, max: 1 }),
    "fighter-attack": fc.constant(RULES["fighter-attack"].max),
  });
  const layers = fc.tuple(
    fc.oneof(none, none, deadly),
    fc.oneof(none, all(["x-polarity", "y-polarity", "z-polarity"])),
    fc.oneof(none, all(RULE_KEYS.filter((key) => /-weapon-(alternate-)?id$/.test(key)))),
    fc.oneof({ arbitrary: none, weight: 1 }, { arbitrary: hurried, weight: 4 }),
    changes(general, 12),
    changes(RULE_KEYS, 24),
  );
  return layers.map((parts) => resolveRules(Object.assign({}, ...parts, fixed)));
}

/** Fills some rectangles of a plane with values from `min` to `max`. */
function paintBlocks(plane: Uint8Array, width: number, seed: string, min: number, max: number): Uint8Array {
  const random = createRandom(seed);
  const rows = plane.length / width;
  for (let blocks = 1 + random.below(MAX_BLOCKS); blocks > 0; blocks--) {
    const [left, top] = [random.below(width), random.below(rows)];
    const right = Math.min(width, left + 1 + random.below(width));
    const bottom = Math.min(rows, top + 1 + random.below(Math.ceil(rows / 2)));
    const value = random.below(2) ? max : min + random.below(max - min + 1);
    for (let y = top; y < bottom; y++) plane.fill(value, y * width + left, y * width + right);
  }
  return plane;
}

/** Any small level. */
export function arbitraryLevel(fc: FastCheck, options: LevelArbitraryOptions = {}): Arbitrary<Level> {
  const {
    maxWidth = DEFAULT_MAX_WIDTH,
    maxHeight = DEFAULT_MAX_HEIGHT,
    maxDepth = LEVEL_LIMITS.depth,
  } = options;
  const upTo = (name: string, max: number, limit: number): Arbitrary<number> =>
    fc.integer({ min: 1, max: checkInteger(name, max, 1, limit) });
  // fast-check favours tiny numbers, and a tiny level has no room for a battle.
  const side = (name: string, max: number): Arbitrary<number> =>
    fc.oneof(upTo(name, max, LEVEL_LIMITS.side), fc.integer({ min: Math.ceil(max / 3), max }));
  const recipe = fc.record({
    width: side("maxWidth", maxWidth),
    height: side("maxHeight", maxHeight),
    depth: fc.oneof(fc.constant(1), fc.constant(1), upTo("maxDepth", maxDepth, LEVEL_LIMITS.depth)),
    wallPercent: fc.constantFrom(0, 0, 3, 15, 40),
    wallBlocks: fc.boolean(),
    terrain: fc.array(fc.constantFrom(...TERRAIN_KINDS), { maxLength: 4 }),
    seed: fc.integer({ min: 0, max: 0xffff }),
    rules: arbitraryRules(fc, options.rules),
  });
  return recipe.map(({ width, height, depth, wallPercent, wallBlocks, terrain, seed, rules }) => {
    const random = createRandom(seed);
    const floor = new Uint8Array(width * height * depth).map(() => (random.below(100) < wallPercent ? 0 : 1));
    if (wallBlocks) paintBlocks(floor, width, `${seed} walls`, 0, 0);
    floor[random.below(floor.length)] = 1;
    const planes = terrain.map((kind) => {
      const max = kind === "oneWay" ? ALL_WAYS : 255;
      return [kind, paintBlocks(new Uint8Array(width * height), width, `${seed} ${kind}`, 1, max)];
    });
    return createLevel({ width, height, depth, floor, terrain: Object.fromEntries(planes), rules });
  });
}
