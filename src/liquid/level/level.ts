import { LockstepError } from "../../base/errors.js";
import { combineHashes, formatHash, hashBytes } from "../../base/hash.js";
import { checkInteger } from "../../base/integers.js";
import { warnOfUnknownOptions } from "../../base/options.js";
import { quote, suggestion } from "../../base/text.js";
import { keepLargestArea } from "./connect.js";
import { RULE_KEYS } from "./rule-table.js";
import { resolveRules, type Rules } from "./rules.js";

/** The largest level: its longest side, its layers, and its cells over all layers. */
export const LEVEL_LIMITS = { side: 16_384, depth: 7, cells: 33_554_432 } as const;

/** The bits of a cell in {@link Terrain.oneWay}. */
export const ONE_WAY = { north: 1, east: 2, south: 4, west: 8 } as const;

/** The kinds of terrain, in the order that checksums and stored levels use. */
export const TERRAIN_KINDS = ["glue", "boost", "danger", "medicine", "oneWay"] as const;

/** Terrain planes of `width × height` bytes, row by row, shared by all layers. An absent plane is all 0. */
export interface Terrain {
  /** Slows fighters down, from 0 (not at all) to 255 (by `glue-power`). */
  readonly glue?: Uint8Array;
  /** Speeds fighters up, from 0 (not at all) to 255 (by `boost-power`). */
  readonly boost?: Uint8Array;
  /** Wounds fighters, from 0 (not at all) to 255 (by `danger-power`). */
  readonly danger?: Uint8Array;
  /** Heals fighters, from 0 (not at all) to 255 (by `medicine-power`). */
  readonly medicine?: Uint8Array;
  /** The ways in which fighters must head: a sum of {@link ONE_WAY} bits. */
  readonly oneWay?: Uint8Array;
}

/**
 * All that peers must share before they play: the floor, the terrain and the rules. It is plain data, so
 * it can be posted to a worker. Never write to its arrays; make another with {@link createLevel}.
 */
export interface Level {
  readonly width: number;
  readonly height: number;
  /** The number of layers. Layer 0 is the top one. */
  readonly depth: number;
  /** 1 for floor and 0 for wall, at `(z × height + y) × width + x`. All floor is connected. */
  readonly floor: Uint8Array;
  readonly terrain: Terrain;
  readonly rules: Rules;
  /** The number of floor cells. */
  readonly freeCells: number;
  /** 16 hex digits that cover all of the above. */
  readonly checksum: string;
}

/** What {@link createLevel} needs. A level is one too, so `{ ...level, rules }` changes its rules. */
export interface LevelDefinition {
  readonly width: number;
  readonly height: number;
  /** Default 1. */
  readonly depth?: number;
  /** A mask laid out like {@link Level.floor}; any value but 0 is floor. */
  readonly floor: ArrayLike<number>;
  readonly terrain?: Terrain;
  /** Rules left out take their defaults. */
  readonly rules?: Partial<Rules>;
}

/** Options of {@link createLevel}. */
export interface LevelOptions {
  /** Told about floor that was walled up because it is cut off from the largest area. */
  readonly onWarning?: (message: string) => void;
}

/** The keys of a definition, and those that come along when it is spread from a level or a map. */
const DEFINITION_KEYS = [
  ...["width", "height", "depth", "floor", "terrain", "rules"],
  ...["freeCells", "checksum", "name", "metadata", "looks", "lineup", "warnings", "legacy"],
];

/** Throws unless a level of this size is within {@link LEVEL_LIMITS}. Call it before allocating one. */
export function checkLevelSize(width: number, height: number, depth: number): void {
  checkInteger("width", width, 1, Number.MAX_SAFE_INTEGER, "bad-level");
  checkInteger("height", height, 1, Number.MAX_SAFE_INTEGER, "bad-level");
  checkInteger("depth", depth, 1, LEVEL_LIMITS.depth, "bad-level");
  if (Math.max(width, height) > LEVEL_LIMITS.side || width * height * depth > LEVEL_LIMITS.cells) {
    const limit = `${LEVEL_LIMITS.side} cells a side and ${LEVEL_LIMITS.cells} in all`;
    throw new LockstepError(
      "too-large",
      `a level of ${width}x${height}x${depth} is past the limit of ${limit}`,
    );
  }
}

function checkPlane(name: string, plane: ArrayLike<number> | undefined, cells: number): void {
  if (plane?.length !== cells) {
    throw new LockstepError("bad-level", `${name} must have ${cells} cells, not ${plane?.length ?? "none"}`);
  }
}

function copyTerrain(given: Terrain, area: number): Terrain {
  const terrain: Record<string, Uint8Array> = {};
  for (const [kind, plane] of Object.entries(given) as [string, Uint8Array | undefined][]) {
    if (!TERRAIN_KINDS.some((known) => known === kind)) {
      throw new LockstepError(
        "bad-level",
        `unknown terrain ${quote(kind)}${suggestion(kind, TERRAIN_KINDS)}`,
      );
    }
    if (plane === undefined) continue;
    checkPlane(`terrain.${kind}`, plane, area);
    const max = kind === "oneWay" ? ONE_WAY.north + ONE_WAY.east + ONE_WAY.south + ONE_WAY.west : 255;
    let used = 0;
    for (let cell = 0; cell < area; cell++) {
      const value = plane[cell];
      if ((value & max) !== value) checkInteger(`terrain.${kind}[${cell}]`, value, 0, max, "bad-level");
      used |= value;
    }
    if (used !== 0) terrain[kind] = new Uint8Array(plane);
  }
  return Object.freeze(terrain);
}

function checksumOf({ width, height, depth, floor, terrain, rules }: Omit<Level, "checksum">): string {
  const numbers = Int32Array.from([width, height, depth, ...RULE_KEYS.map((key) => rules[key])]);
  const planes = TERRAIN_KINDS.map((kind) => terrain[kind] ?? new Uint8Array());
  return formatHash(combineHashes([new Uint8Array(numbers.buffer), floor, ...planes].map(hashBytes)));
}

/**
 * Builds a level from a mask. It copies what it is given, and keeps only the largest connected area.
 *
 * @throws LockstepError `bad-level` if the sizes disagree or there is no floor, `bad-rule` for an unknown
 * rule or one out of range, `too-large` past {@link LEVEL_LIMITS}.
 */
export function createLevel(definition: LevelDefinition, options: LevelOptions = {}): Level {
  const { width, height, depth = 1 } = definition;
  warnOfUnknownOptions("createLevel", definition, DEFINITION_KEYS);
  warnOfUnknownOptions("createLevel", options, ["onWarning"]);
  checkLevelSize(width, height, depth);
  checkPlane("floor", definition.floor, width * height * depth);
  const shape = { width, height, depth, rules: resolveRules(definition.rules) };
  const terrain = copyTerrain(definition.terrain ?? {}, width * height);
  const { floor, kept, dropped } = keepLargestArea(shape, definition.floor);
  if (kept === 0) throw new LockstepError("bad-level", "the level is all wall: it has no floor cell");
  if (dropped > 0) {
    options.onWarning?.(
      `walled up ${dropped} floor cells that are cut off from the largest area (${kept} cells)`,
    );
  }
  const level = { ...shape, floor, terrain, freeCells: kept };
  return Object.freeze({ ...level, checksum: checksumOf(level) });
}
