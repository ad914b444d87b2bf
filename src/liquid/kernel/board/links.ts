import { squareRoot } from "../../../base/integers.js";
import { STEP_X, STEP_Y } from "../../level/coordinates.js";
import { RULES } from "../../level/rule-table.js";
import { FREE } from "../cell-bits.js";
import { CELL_LENGTH, TAG_BITS } from "../gradient-word.js";
import { HEADING_DOWN, HEADING_UP, headingOf, isReversed, tagOf } from "../heading.js";
import { MARK_EDGE, MARK_ONE_WAY } from "../plan-layout.js";
import { layerOf, stackedNeighbour, wrappedCellAt, type Grid } from "./grid.js";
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

/** What links are made from. */
export interface Floor {
  readonly grid: Grid;
  readonly walls: Uint8Array;
  readonly marks: Uint8Array;
  readonly zones: Zones;
}

/** The search for one zone's links. */
interface Search extends Floor {
  zone: number;
  /** The direction that the zone forces, or -1. */
  oneWay: number;
  /** The zones found so far, and the least word for each; 0 for all others. */
  readonly found: Int32Array;
  foundCount: number;
  readonly least: Int32Array;
}

/** Room for links starts at this many a zone, and grows by this factor. */
const USUAL_LINKS = 11;
const GROWTH = 1.5;

/** Two linked centres are less than this many half cells apart on each axis. */
const MAX_SPAN = 4 * RULES["max-zone-size"].max + 1;
/** Lengths by the spans in half cells, worked out as they are met. A few dozen recur all over a level. */
let lengths: Uint16Array | undefined;

function lengthOf(halfX: number, halfY: number): number {
  const at = Math.abs(halfX) * MAX_SPAN + Math.abs(halfY);
  lengths ??= new Uint16Array(MAX_SPAN * MAX_SPAN);
  return (lengths[at] ||= (squareRoot((halfX * halfX + halfY * halfY) * CELL_LENGTH * CELL_LENGTH) + 1) >> 1);
}

/** The word of a link between two centres so many cells apart, where no cell is one-way. */
export function linkWord(dx: number, dy: number, reversed: boolean): number {
  return (lengthOf(2 * dx, 2 * dy) << TAG_BITS) | tagOf(headingOf(dx, dy), reversed);
}

function opposes(mark: number, dx: number, dy: number): boolean {
  const way = (mark & MARK_ONE_WAY) - 1;
  return way >= 0 && STEP_X[way] * dx + STEP_Y[way] * dy < 0;
}

function addLink(search: Search, other: number, heading: number, length: number): void {
  const { zone, oneWay, least } = search;
  if (other === zone) return;
  const word =
    (length << TAG_BITS) |
    tagOf(oneWay >= 0 && heading < HEADING_UP ? 2 * oneWay : heading, isReversed(zone));
  if (least[other] === 0) search.found[search.foundCount++] = other;
  if (least[other] === 0 || word < least[other]) least[other] = word;
}

/** Links to a touching zone, whose centre is so many half cells away and whose axes are seen as they are (1) or flipped. */
function addTouching(
  search: Search,
  other: number,
  halfX: number,
  halfY: number,
  flipX: number,
  flipY: number,
): void {
  const { zone, zones, marks } = search;
  const mark = marks[zones.corners[other]];
  if (search.oneWay >= 0 || mark & MARK_ONE_WAY) {
    const reach = zones.sides[zone] + zones.sides[other] - 1;
    const stepX = Math.abs(halfX) > reach ? Math.sign(halfX) : 0;
    const stepY = Math.abs(halfY) > reach ? Math.sign(halfY) : 0;
    if (opposes(marks[zones.corners[zone]], stepX, stepY) || opposes(mark, flipX * stepX, flipY * stepY))
      return;
  }
  addLink(search, other, headingOf(halfX, halfY), lengthOf(halfX, halfY));
}

/** Links to the zones that touch the sides and corners of one on an edge that wraps, a cell at a time. */
function searchAcrossEdges(search: Search): void {
  const { grid, walls, zones, zone } = search;
  const { width, height, rules } = grid.level;
  const side = zones.sides[zone];
  const left = zones.lefts[zone];
  const top = zones.tops[zone];
  const z = layerOf(grid, zones.corners[zone]);
  let last = zone;
  for (let y = top - 1; y <= top + side; y++) {
    for (let x = left - 1; x <= left + side; x += y < top || y === top + side ? 1 : side + 1) {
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
      addTouching(search, other, halfX | 0, halfY | 0, flipX, flipY);
    }
  }
}

/** Links to the zones of `count` cells from `first` on, which are `stride` apart and cross no edge. */
function searchAlong(search: Search, first: number, stride: number, count: number): void {
  const { walls, zone, least } = search;
  const { zoneOf, sides, lefts, tops } = search.zones;
  for (let cell = first, end = first + count * stride; cell < end; cell += stride) {
    const other = zoneOf[cell];
    if (walls[cell] !== FREE || least[other] !== 0) continue;
    const larger = sides[other] - sides[zone];
    addTouching(
      search,
      other,
      2 * (lefts[other] - lefts[zone]) + larger,
      2 * (tops[other] - tops[zone]) + larger,
      1,
      1,
    );
  }
}

function searchTouching(search: Search): void {
  const { zones, zone, marks } = search;
  const { rowStride } = search.grid;
  const corner = zones.corners[zone];
  const side = zones.sides[zone];
  if ((marks[corner] | marks[corner + (side - 1) * (rowStride + 1)]) & MARK_EDGE)
    return searchAcrossEdges(search);
  searchAlong(search, corner - rowStride - 1, 1, side + 2);
  searchAlong(search, corner + side * rowStride - 1, 1, side + 2);
  searchAlong(search, corner - 1, rowStride, side);
  searchAlong(search, corner + side, rowStride, side);
}

/** The zone so many of the largest squares away, if it is such a square and not one-way; else -1. */
function openZone({ grid, walls, marks, zones, zone }: Search, dx: number, dy: number): number {
  const { maxSide } = zones;
  const x = zones.lefts[zone] + dx * maxSide;
  const y = zones.tops[zone] + dy * maxSide;
  if (x < 0 || y < 0 || x >= grid.level.width || y >= grid.level.height) return -1;
  const cell = zones.corners[zone] + (dx + dy * grid.rowStride) * maxSide;
  const open = walls[cell] === FREE && (marks[cell] & MARK_ONE_WAY) === 0;
  return open && zones.sides[zones.zoneOf[cell]] === maxSide ? zones.zoneOf[cell] : -1;
}

/** On open ground, also links to the zones a knight's move away, so that armies are not bound to eight ways. */
function searchKnightMoves(search: Search): void {
  const { maxSide } = search.zones;
  let isOpen = openZone(search, STEP_X[0], STEP_Y[0]) >= 0;
  for (let direction = 0; direction < 8; direction++) {
    const next = (direction + 1) & 7;
    const wasOpen = isOpen;
    isOpen = openZone(search, STEP_X[next], STEP_Y[next]) >= 0;
    const dx = STEP_X[direction] + STEP_X[next];
    const dy = STEP_Y[direction] + STEP_Y[next];
    const other = wasOpen && isOpen ? openZone(search, dx, dy) : -1;
    if (other >= 0) addLink(search, other, 2 * direction + 1, lengthOf(2 * dx * maxSide, 2 * dy * maxSide));
  }
}

function searchStacked(search: Search, dz: number): void {
  const { grid, walls, zones, zone } = search;
  const cell = stackedNeighbour(grid, zones.corners[zone], dz);
  if (walls[cell] === FREE)
    addLink(search, zones.zoneOf[cell], dz < 0 ? HEADING_UP : HEADING_DOWN, CELL_LENGTH);
}

function searchZone(search: Search, zone: number): void {
  const { grid, marks, zones } = search;
  search.zone = zone;
  search.oneWay = (marks[zones.corners[zone]] & MARK_ONE_WAY) - 1;
  search.foundCount = 0;
  searchTouching(search);
  if (zones.sides[zone] === zones.maxSide && search.oneWay < 0) searchKnightMoves(search);
  if (grid.level.depth === 1) return;
  searchStacked(search, -1);
  searchStacked(search, 1);
}

/** Moves the links found to lower zones, or to `higher` ones, to the lists from `at` on. Returns where they end. */
function takeLinks(search: Search, higher: boolean, ends: Int32Array, words: Int32Array, at: number): number {
  const { zone, found, least } = search;
  for (let index = 0; index < search.foundCount; index++) {
    const other = found[index];
    if (other > zone !== higher) continue;
    ends[at] = other;
    words[at++] = least[other];
    least[other] = 0;
  }
  return at;
}

function grown(array: Int32Array, least: number): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(Math.max(least, Math.ceil(array.length * GROWTH)));
  larger.set(array);
  return larger;
}

/** Links each zone to those that a fighter can reach from it. No link leads against a one-way cell. */
export function buildLinks({ grid, walls, marks, zones }: Floor): Links {
  const found = new Int32Array(zones.count);
  const least = new Int32Array(zones.count);
  const search = { grid, walls, marks, zones, zone: 0, oneWay: -1, found, foundCount: 0, least };
  const bounds = new Int32Array(2 * zones.count + 1);
  let ends = new Int32Array(USUAL_LINKS * zones.count);
  let words = new Int32Array(USUAL_LINKS * zones.count);
  let count = 0;
  for (let zone = 0; zone < zones.count; zone++) {
    searchZone(search, zone);
    const needed = count + search.foundCount;
    if (needed > ends.length) [ends, words] = [grown(ends, needed), grown(words, needed)];
    bounds[2 * zone + 1] = takeLinks(search, false, ends, words, count);
    bounds[2 * zone + 2] = count = takeLinks(search, true, ends, words, bounds[2 * zone + 1]);
  }
  return { bounds, ends: ends.slice(0, count), words: words.slice(0, count) };
}
