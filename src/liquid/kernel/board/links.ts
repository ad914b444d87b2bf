import { squareRoot } from "../../../base/integers.js";
import { STEP_X, STEP_Y } from "../../level/coordinates.js";
import { FREE } from "../cell-bits.js";
import { CELL_LENGTH, TAG_BITS } from "../gradient-word.js";
import { HEADING_DOWN, HEADING_UP, headingOf, isReversed, tagOf } from "../heading.js";
import { MARK_ONE_WAY } from "../plan-layout.js";
import { cellAt, columnOf, layerOf, rowOf, stackedNeighbour, wrappedCellAt, type Grid } from "./grid.js";
import type { Zones } from "./zones.js";

/** The ways out of each zone. */
export interface Links {
  /** Zone z's links to lower zones run from `bounds[2z]` to `bounds[2z + 1]`, and on to `bounds[2z + 2]` to higher. */
  readonly bounds: Int32Array;
  /** The zone that each link leads to. */
  readonly ends: Int32Array;
  /** Each link's length and tag, packed like a gradient word. */
  readonly words: Int32Array;
}

/** Called with a linked zone, the heading towards it and the distance between the two centres. */
type Visit = (other: number, heading: number, length: number) => void;

interface Floor {
  readonly grid: Grid;
  readonly walls: Uint8Array;
  readonly marks: Uint8Array;
  readonly zones: Zones;
}

/** Lengths by squared distance in half cells. A few dozen values recur all over a level. */
const lengths = new Map<number, number>();

function lengthOf(halfX: number, halfY: number): number {
  const squared = halfX * halfX + halfY * halfY;
  let length = lengths.get(squared);
  if (length === undefined) {
    length = (squareRoot(squared * CELL_LENGTH * CELL_LENGTH) + 1) >> 1;
    lengths.set(squared, length);
  }
  return length;
}

/** The word of a link between two centres so many cells apart, where no cell is one-way. */
export function linkWord(dx: number, dy: number, reversed: boolean): number {
  return (lengthOf(2 * dx, 2 * dy) << TAG_BITS) | tagOf(headingOf(dx, dy), reversed);
}

function opposes(mark: number, dx: number, dy: number): boolean {
  const way = (mark & MARK_ONE_WAY) - 1;
  return way >= 0 && STEP_X[way] * dx + STEP_Y[way] * dy < 0;
}

/** Visits the zones that touch a zone's sides and corners, some of them more than once. */
function visitTouching({ grid, walls, marks, zones }: Floor, zone: number, visit: Visit): void {
  const { width, height, rules } = grid.level;
  const corner = zones.corners[zone];
  const side = zones.sides[zone];
  const [left, top, z] = [columnOf(grid, corner), rowOf(grid, corner), layerOf(grid, corner)];
  let last = zone;
  for (let y = top - 1; y <= top + side; y++) {
    const outY = y < top ? -1 : y === top + side ? 1 : 0;
    for (let x = left - 1; x <= left + side; x += outY === 0 ? side + 1 : 1) {
      const cell = wrappedCellAt(grid, x, y, z);
      const other = zones.zoneOf[cell];
      if (walls[cell] !== FREE || other === zone || other === last) continue;
      last = other;
      // Across a mirrored edge, the other zone is seen flipped.
      const flipX = (y < 0 || y >= height) && rules["y-polarity"] < 0 ? -1 : 1;
      const flipY = (x < 0 || x >= width) && rules["x-polarity"] < 0 ? -1 : 1;
      const into = cell - zones.corners[other];
      const reach = zones.sides[other] - 1;
      const halfX = 2 * (x - left) + 1 - side + flipX * (reach - 2 * (into % grid.rowStride));
      const halfY = 2 * (y - top) + 1 - side + flipY * (reach - 2 * Math.floor(into / grid.rowStride));
      const stepX = Math.abs(halfX) > side + reach ? Math.sign(halfX) : 0;
      const stepY = Math.abs(halfY) > side + reach ? Math.sign(halfY) : 0;
      if (opposes(marks[corner], stepX, stepY) || opposes(marks[cell], flipX * stepX, flipY * stepY))
        continue;
      visit(other, headingOf(halfX, halfY), lengthOf(halfX, halfY));
    }
  }
}

/** On open ground, also visits the zones a knight's move away, so that armies are not bound to eight ways. */
function visitKnightMoves({ grid, walls, marks, zones }: Floor, zone: number, visit: Visit): void {
  const { maxSide } = zones;
  const corner = zones.corners[zone];
  const [left, top, z] = [columnOf(grid, corner), rowOf(grid, corner), layerOf(grid, corner)];
  const openZone = (dx: number, dy: number): number => {
    const x = left + dx * maxSide;
    const y = top + dy * maxSide;
    if (x < 0 || y < 0 || x >= grid.level.width || y >= grid.level.height) return -1;
    const cell = cellAt(grid, x, y, z);
    const open = walls[cell] === FREE && (marks[cell] & MARK_ONE_WAY) === 0;
    return open && zones.sides[zones.zoneOf[cell]] === maxSide ? zones.zoneOf[cell] : -1;
  };
  if (openZone(0, 0) !== zone) return;
  for (let direction = 0; direction < 8; direction++) {
    const next = (direction + 1) & 7;
    const dx = STEP_X[direction] + STEP_X[next];
    const dy = STEP_Y[direction] + STEP_Y[next];
    const other = openZone(dx, dy);
    if (other < 0 || openZone(STEP_X[direction], STEP_Y[direction]) < 0) continue;
    if (openZone(STEP_X[next], STEP_Y[next]) < 0) continue;
    visit(other, 2 * direction + 1, lengthOf(2 * dx * maxSide, 2 * dy * maxSide));
  }
}

function visitStacked({ grid, walls, zones }: Floor, zone: number, visit: Visit): void {
  for (const dz of [-1, 1]) {
    const cell = stackedNeighbour(grid, zones.corners[zone], dz);
    if (walls[cell] === FREE) visit(zones.zoneOf[cell], dz < 0 ? HEADING_UP : HEADING_DOWN, CELL_LENGTH);
  }
}

function doubled(array: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(array.length * 2);
  larger.set(array);
  return larger;
}

/** Links each zone to those that a fighter can reach from it. No link leads against a one-way cell. */
export function buildLinks(floor: Floor): Links {
  const { zones, marks } = floor;
  const bounds = new Int32Array(2 * zones.count + 1);
  let ends = new Int32Array(8 * zones.count);
  let words = new Int32Array(8 * zones.count);
  let count = 0;
  // The zones that the current one links to, and the least word for each; 0 for all others.
  const found = new Int32Array(zones.count);
  const least = new Int32Array(zones.count);
  let foundCount = 0;
  const append = (other: number): void => {
    if (count === ends.length) [ends, words] = [doubled(ends), doubled(words)];
    ends[count] = other;
    words[count++] = least[other];
    least[other] = 0;
  };

  for (let zone = 0; zone < zones.count; zone++) {
    const oneWay = (marks[zones.corners[zone]] & MARK_ONE_WAY) - 1;
    const reversed = isReversed(zone);
    const visit: Visit = (other, heading, length) => {
      const tag = tagOf(oneWay >= 0 && heading < HEADING_UP ? 2 * oneWay : heading, reversed);
      const word = (length << TAG_BITS) | tag;
      if (other === zone) return;
      if (least[other] === 0) found[foundCount++] = other;
      least[other] = Math.min(word, least[other] || word);
    };
    foundCount = 0;
    visitTouching(floor, zone, visit);
    if (zones.sides[zone] === zones.maxSide) visitKnightMoves(floor, zone, visit);
    if (floor.grid.level.depth > 1) visitStacked(floor, zone, visit);
    for (let index = 0; index < foundCount; index++) if (found[index] < zone) append(found[index]);
    bounds[2 * zone + 1] = count;
    for (let index = 0; index < foundCount; index++) if (found[index] > zone) append(found[index]);
    bounds[2 * zone + 2] = count;
  }
  return { bounds, ends: ends.slice(0, count), words: words.slice(0, count) };
}
