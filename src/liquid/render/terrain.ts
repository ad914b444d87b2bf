import { ONE_WAY, type Terrain } from "../level/level.js";
import { mix } from "./pixel.js";

/** How strongly full terrain tints the floor, on and off the marks of its pattern. */
const MARK_WEIGHT = 120;
const WASH_WEIGHT = 52;
export const ARROW_COLOR = 0x8fa3c8;
/** The side of the square that holds one arrow. */
const ARROW_TILE = 12;

interface Tint {
  readonly kind: Exclude<keyof Terrain, "oneWay">;
  readonly color: number;
  /** A pattern tells the kinds apart without their colours. */
  readonly isMark: (x: number, y: number) => boolean;
}

/** The kinds of terrain that have a strength. */
export const TINTS: readonly Tint[] = [
  { kind: "glue", color: 0xb08a2e, isMark: (x, y) => y % 4 < 2 && (x + (y & 4)) % 8 < 2 },
  { kind: "boost", color: 0x2aa8d8, isMark: (x, y) => y % 4 === 0 && (x + y * 5) % 16 < 10 },
  { kind: "danger", color: 0xd8402a, isMark: (x, y) => (x + y) % 8 < 2 },
  {
    kind: "medicine",
    color: 0x35b877,
    isMark: (x, y) =>
      (x % 10 === 4 && Math.abs((y % 10) - 4) < 3) || (y % 10 === 4 && Math.abs((x % 10) - 4) < 3),
  },
];

/** The step east and south that a cell's one-way bits stand for. */
export function stepOfWays(ways: number): [dx: number, dy: number] {
  const has = (way: number): number => Math.sign(ways & way);
  return [has(ONE_WAY.east) - has(ONE_WAY.west), has(ONE_WAY.south) - has(ONE_WAY.north)];
}

/** Whether a cell lies on the chevron that points the way of `ways`. */
function isArrow(ways: number, x: number, y: number): boolean {
  const [dx, dy] = stepOfWays(ways);
  const u = (x % ARROW_TILE) - ARROW_TILE / 2;
  const v = (y % ARROW_TILE) - ARROW_TILE / 2;
  const across = Math.abs(u * dy - v * dx);
  const edge = u * dx + v * dy + across;
  return dx !== 0 && dy !== 0 ? across <= 5 && edge === 4 : across <= 3 && (edge === 1 || edge === 2);
}

/** The floor colour of a cell with its terrain laid over it. */
export function tintFloor(color: number, terrain: Terrain, cell: number, x: number, y: number): number {
  let result = color;
  for (const tint of TINTS) {
    const strength = terrain[tint.kind]?.[cell];
    if (strength)
      result = mix(result, tint.color, (strength * (tint.isMark(x, y) ? MARK_WEIGHT : WASH_WEIGHT)) >> 8);
  }
  const ways = terrain.oneWay?.[cell];
  return ways ? mix(result, ARROW_COLOR, isArrow(ways, x, y) ? MARK_WEIGHT : WASH_WEIGHT / 2) : result;
}
