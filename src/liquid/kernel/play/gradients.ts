// Keeps each team's distances to its cursors up to date.

import { CELL_LENGTH, FAR, LANES, TAG_BITS, TAG_STRAIGHT, UNKNOWN_WORD } from "../gradient-word.js";
import type { Loops } from "../loops.js";
import { PLAN_AGES } from "../plan-layout.js";
import { GROUPS, TEAM_LANE, teamRecord } from "../state/layout.js";
import { teamsWhere } from "../state/records.js";
import { laneStart, MAX_GROUPS, reserve, stateLength, type State } from "../state/state.js";
import type { ActiveCursor } from "./cursors.js";

/**
 * When a cursor moves, the old distances are lengthened by the distance that it moved. They then still
 * describe real ways (to the old place, and on to the new), so shorter ones simply replace them. With
 * one-way cells or several cursors, that distance may be read too short, so there every round adds this too.
 */
const STEADY_AGE = 8 * CELL_LENGTH;

/** A cursor is planted in up to four zones, and a move is measured from the nearest. This spans the rest. */
const AGE_PER_ZONE_SIDE = 1.5 * CELL_LENGTH;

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

/** Sets `ages` for the lanes of the cursors, and to 0 for the others. */
function measureAges({ board, gradients }: State, cursors: readonly ActiveCursor[]): void {
  let seen = 0;
  let uncertain = board.level.terrain.oneWay ? ~0 : 0;
  ages.fill(0);
  for (let index = 0; index < cursors.length; index++) {
    const { lane, start, footprint } = cursors[index];
    const { planted } = footprint;
    let most = ages[lane];
    for (let at = 0; at < planted.length; at++) {
      const distance = gradients[start + planted[at] * LANES] >> TAG_BITS;
      if (distance > most) most = distance;
    }
    ages[lane] = most;
    uncertain |= seen & (1 << lane);
    seen |= 1 << lane;
  }
  for (let lane = 0; seen >> lane !== 0; lane++) {
    if (ages[lane] > 0) ages[lane] += board.zones.maxSide * AGE_PER_ZONE_SIDE;
    if (seen & uncertain & (1 << lane)) ages[lane] += STEADY_AGE;
  }
}

function applyAges(loops: Loops, groups: number): void {
  for (let group = 0; group < groups; group++) {
    let any = 0;
    for (let slot = 0; slot < LANES; slot++) {
      any |= loops.plan[PLAN_AGES + slot] = Math.min(ages[group * LANES + slot], FAR) << TAG_BITS;
    }
    if (any !== 0) loops.age(group);
  }
}

/** Gives the first `count` of some zones the tag that heads straight for a cursor, and keeps `kept` of their words. */
function straighten(
  gradients: Int32Array,
  start: number,
  zones: Int32Array,
  count: number,
  kept: number,
): void {
  for (let at = 0; at < count; at++) {
    const word = start + zones[at] * LANES;
    gradients[word] = (gradients[word] & kept) | TAG_STRAIGHT;
  }
}

/** Ages the distances, plants the cursors, and spreads the news. */
export function updateGradients(
  state: State,
  loops: Loops,
  cursors: readonly ActiveCursor[],
  passes: number,
): void {
  const { gradients } = state;
  const groups = state.words[GROUPS];
  measureAges(state, cursors);
  applyAges(loops, groups);
  for (let index = 0; index < cursors.length; index++) {
    const { start, footprint } = cursors[index];
    straighten(gradients, start, footprint.planted, footprint.planted.length, 0);
  }
  for (let pass = 0; pass < passes && groups > 0; pass++) loops.relax(groups, (pass & 1) === 1);
  for (let index = 0; index < cursors.length; index++) {
    const { start, footprint } = cursors[index];
    straighten(gradients, start, footprint.inSight, footprint.inSightCount, ~0);
  }
}
