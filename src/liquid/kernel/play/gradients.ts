// Keeps each team's distances to its cursors up to date.

import { footprintOf } from "../board/footprint.js";
import { CELL_LENGTH, FAR, LANES, TAG_BITS, TAG_STRAIGHT, UNKNOWN_WORD } from "../gradient-word.js";
import type { Loops } from "../loops.js";
import { PLAN_AGES } from "../plan-layout.js";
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
    const start = laneStart(board, lane);
    const { planted } = footprintOf(board, index, anchors[index]);
    for (let at = 0; at < planted.length; at++)
      ages[lane] = Math.max(ages[lane], gradients[start + planted[at] * LANES] >> TAG_BITS);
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
    const { planted } = footprintOf(board, index, anchors[index]);
    for (let at = 0; at < planted.length; at++) gradients[start + planted[at] * LANES] = TAG_STRAIGHT;
  }
  // Every round ends on the same pass. Else headings near a tie could flip with each round and hold fighters still.
  const passes = 2 * Math.ceil(board.level.rules["spreads-per-round"] / SPREADS_PER_TWO_PASSES);
  for (let pass = 0; pass < passes && words[GROUPS] > 0; pass++) loops.relax(words[GROUPS], (pass & 1) === 1);
  for (let index = 0; index < words[CURSOR_COUNT]; index++) {
    const start = laneStart(board, laneOfCursor(state, index));
    const { inSight, inSightCount } = footprintOf(board, index, anchors[index]);
    for (let at = 0; at < inSightCount; at++) gradients[start + inSight[at] * LANES] |= TAG_STRAIGHT;
  }
}
