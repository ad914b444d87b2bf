// Keeps each team's distances to its cursors up to date.

import { clamp } from "../../base/integers.js";
import type { Level } from "../../level/level.js";
import type { Board } from "../board/board.js";
import { columnOf, rowOf } from "../board/grid.js";
import { FREE } from "../cell-bits.js";
import { CELL_LENGTH, FAR, LANES, TAG_BITS, TAG_STRAIGHT, UNKNOWN_WORD } from "../gradient-word.js";
import type { Loops } from "../loops.js";
import { MARK_ONE_WAY, PLAN_AGES } from "../plan-layout.js";
import { CURSOR_COUNT, CURSOR_TEAM, cursorRecord, GROUPS, TEAM_LANE, teamRecord } from "../state/layout.js";
import { teamsWhere } from "../state/records.js";
import { laneStart, MAX_GROUPS, reserve, stateLength, type State } from "../state/state.js";

/**
 * When a cursor moves, the old distances are lengthened by the distance that it moved. They then still
 * describe real ways (to the old place, and on to the new), so shorter ones simply replace them. With
 * one-way cells or several cursors, that distance may be read too short, so there every round adds this too.
 */
const STEADY_AGE = 8 * CELL_LENGTH;

/** A cursor is planted in up to four zones, and a move is measured from the nearest. This spans the rest. */
const AGE_PER_ZONE_SIDE = 1.5 * CELL_LENGTH;

/** A pass covers half of all directions, so the default of 5 spreads makes one pass each way. */
const SPREADS_PER_TWO_PASSES = 5;

const CORNERS = 4;

/** Fighters head straight for a cursor from this many zones away, where nothing is in between. */
const SIGHT_IN_ZONES = 2;

/** How much longer each lane's distances get in this round. Scratch. */
const ages = new Int32Array(MAX_GROUPS * LANES);

/** The gradient lane of a team that is present. */
export function laneOf({ words }: State, team: number): number {
  return words[teamRecord(team) + TEAM_LANE];
}

/** Forgets every distance in a lane. */
export function clearLane({ board, gradients }: State, lane: number): void {
  const start = laneStart(board, lane);
  for (let zone = 0; zone < board.zones.count; zone++) gradients[start + zone * LANES] = UNKNOWN_WORD;
}

/** The lowest lane that no team has. */
export function freeLane(state: State): number {
  const taken = teamsWhere(state).map((team) => laneOf(state, team));
  let lane = 0;
  while (taken.includes(lane)) lane++;
  return lane;
}

/** The number of groups that the teams' lanes reach into. */
export function groupsNeeded(state: State): number {
  return Math.max(0, ...teamsWhere(state).map((team) => Math.floor(laneOf(state, team) / LANES) + 1));
}

/** Grows or shrinks the gradients to the lanes in use. No rewind may be pending. */
export function fitGroups(state: State): void {
  const { board } = state;
  const [had, needed] = [state.words[GROUPS], groupsNeeded(state)];
  reserve(state, stateLength(board, needed, 0));
  state.gradients.fill(UNKNOWN_WORD, laneStart(board, had * LANES), laneStart(board, needed * LANES));
  state.words[GROUPS] = needed;
}

/**
 * The zone at one corner of a small square round a cursor, if it is like the cursor's own; else that one.
 * Planting all four centres an army on its cursor to within a quarter of a zone.
 */
function plantedZone(board: Board, anchor: number, corner: number): number {
  const { zones, level } = board;
  const reach = zones.sides[zones.zoneOf[anchor]] >> 2;
  const x = columnOf(board, anchor);
  const y = rowOf(board, anchor);
  const across = clamp(corner & 1 ? x + reach : x - reach, 0, level.width - 1) - x;
  const down = (clamp(corner & 2 ? y + reach : y - reach, 0, level.height - 1) - y) * board.rowStride;
  const sideways = isAlike(board, anchor, anchor + across) ? across : 0;
  const upright = isAlike(board, anchor, anchor + down) ? down : 0;
  const cell = anchor + sideways + upright;
  return zones.zoneOf[isAlike(board, anchor, cell) ? cell : anchor];
}

/** How many zones away a cursor is in sight. On a small map that wraps, the way across the edge may be shorter. */
function sightOf({ width, height, rules }: Level, side: number): number {
  const lap = Math.min(rules["x-polarity"] ? width : Infinity, rules["y-polarity"] ? height : Infinity);
  return Math.min(SIGHT_IN_ZONES, Math.floor(lap / (3 * side)) - 1);
}

/** Whether two cells are in zones of one size, and neither is a wall or one-way. */
function isAlike({ zones, walls, marks }: Board, anchor: number, cell: number): boolean {
  const open = walls[cell] === FREE && ((marks[cell] | marks[anchor]) & MARK_ONE_WAY) === 0;
  return open && zones.sides[zones.zoneOf[cell]] === zones.sides[zones.zoneOf[anchor]];
}

/** Turns the zones near a cursor straight towards it, if all in the rectangle between the two are alike. */
function aimAtCursor({ board, gradients }: State, start: number, anchor: number): void {
  const { zones, level, rowStride } = board;
  const own = zones.zoneOf[anchor];
  const side = zones.sides[own];
  const x = columnOf(board, anchor);
  const y = rowOf(board, anchor);
  const sight = sightOf(level, side);
  // From the middle of the cursor's zone to the cursor, in half cells.
  const offsetX = 2 * (x - columnOf(board, zones.corners[own])) + 1 - side;
  const offsetY = 2 * (y - rowOf(board, zones.corners[own])) + 1 - side;
  for (let corner = 0; corner < CORNERS; corner++) {
    const stepX = corner & 1 ? side : -side;
    const stepY = corner & 2 ? side : -side;
    const roomX = Math.floor((stepX > 0 ? level.width - 1 - x : x) / side);
    const roomY = Math.floor((stepY > 0 ? level.height - 1 - y : y) / side);
    let across = Math.min(roomX, sight - (offsetX * stepX < 0 ? 1 : 0));
    const down = Math.min(roomY, sight - (offsetY * stepY < 0 ? 1 : 0));
    for (let row = 0; row <= down; row++) {
      for (let column = 0; column <= across; column++) {
        const cell = anchor + row * stepY * rowStride + column * stepX;
        if (isAlike(board, anchor, cell)) gradients[start + zones.zoneOf[cell] * LANES] |= TAG_STRAIGHT;
        else across = column - 1;
      }
    }
  }
}

function laneOfCursor(state: State, index: number): number {
  return laneOf(state, state.words[cursorRecord(index) + CURSOR_TEAM]);
}

function measureAges(state: State, anchors: Int32Array): void {
  const { board, words, gradients } = state;
  let seen = 0;
  let uncertain = board.level.terrain.oneWay ? ~0 : 0;
  for (let lane = 0; lane < ages.length; lane++) ages[lane] = 0;
  for (let index = 0; index < words[CURSOR_COUNT]; index++) {
    const lane = laneOfCursor(state, index);
    for (let corner = 0; corner < CORNERS; corner++) {
      const word = gradients[laneStart(board, lane) + plantedZone(board, anchors[index], corner) * LANES];
      ages[lane] = Math.max(ages[lane], word >> TAG_BITS);
    }
    uncertain |= seen & (1 << lane);
    seen |= 1 << lane;
  }
  for (let lane = 0; lane < ages.length; lane++) {
    if (ages[lane] > 0) ages[lane] += board.zones.maxSide * AGE_PER_ZONE_SIDE;
    if (seen & uncertain & (1 << lane)) ages[lane] += STEADY_AGE;
  }
}

/** Ages the distances, plants the cursors, whose cells are `anchors`, and spreads the news. */
export function updateGradients(state: State, loops: Loops, anchors: Int32Array): void {
  const { board, words, gradients } = state;
  measureAges(state, anchors);
  for (let group = 0; group < words[GROUPS]; group++) {
    let any = 0;
    for (let slot = 0; slot < LANES; slot++) {
      any |= loops.plan[PLAN_AGES + slot] = Math.min(ages[group * LANES + slot], FAR) << TAG_BITS;
    }
    if (any !== 0) loops.age(group);
  }
  for (let index = 0; index < words[CURSOR_COUNT]; index++) {
    const start = laneStart(board, laneOfCursor(state, index));
    for (let corner = 0; corner < CORNERS; corner++) {
      gradients[start + plantedZone(board, anchors[index], corner) * LANES] = TAG_STRAIGHT;
    }
  }
  // Every round ends on the same pass. Else headings near a tie could flip with each round and hold fighters still.
  const passes = 2 * Math.ceil(board.level.rules["spreads-per-round"] / SPREADS_PER_TWO_PASSES);
  for (let pass = 0; pass < passes && words[GROUPS] > 0; pass++) loops.relax(words[GROUPS], (pass & 1) === 1);
  for (let index = 0; index < words[CURSOR_COUNT]; index++) {
    aimAtCursor(state, laneStart(board, laneOfCursor(state, index)), anchors[index]);
  }
}
