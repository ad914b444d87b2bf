// Keeps each team's distances to its cursors up to date.

import { CELL_LENGTH, FAR, LANES, TAG_BITS, TAG_STRAIGHT, UNKNOWN_WORD } from "../gradient-word.js";
import type { Loops } from "../loops.js";
import { PLAN_AGES } from "../plan-layout.js";
import {
  CURSOR_COUNT,
  CURSOR_TEAM,
  cursorRecord,
  GROUPS,
  ROUND,
  TEAM_LANE,
  teamRecord,
} from "../state/layout.js";
import { teamsWhere } from "../state/records.js";
import { laneStart, reserve, stateLength, type State } from "../state/state.js";

/**
 * When a cursor moves, the old distances are lengthened by the distance that it moved. They then still
 * describe real ways (to the old place, and on to the new), so shorter ones simply replace them. With
 * one-way cells or several cursors, that distance may be read too short, so there every round adds this too.
 */
const STEADY_AGE = 8 * CELL_LENGTH;

/** A pass covers half of all directions, so the default of 5 spreads makes one pass each way. */
const SPREADS_PER_TWO_PASSES = 5;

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

function ageGroup(state: State, loops: Loops, anchors: Int32Array, group: number): void {
  const { board, words, gradients } = state;
  const { plan } = loops;
  let seen = 0;
  let uncertain = board.level.terrain.oneWay ? ~0 : 0;
  plan.fill(0, PLAN_AGES, PLAN_AGES + LANES);
  for (let index = 0; index < words[CURSOR_COUNT]; index++) {
    const lane = laneOf(state, words[cursorRecord(index) + CURSOR_TEAM]);
    if (Math.floor(lane / LANES) !== group) continue;
    const moved = gradients[laneStart(board, lane) + board.zones.zoneOf[anchors[index]] * LANES] >> TAG_BITS;
    const slot = lane % LANES;
    plan[PLAN_AGES + slot] = Math.max(plan[PLAN_AGES + slot], moved);
    uncertain |= seen & (1 << slot);
    seen |= 1 << slot;
  }
  let any = 0;
  for (let slot = 0; slot < LANES; slot++) {
    const steady = seen & uncertain & (1 << slot) ? STEADY_AGE : 0;
    any |= plan[PLAN_AGES + slot] = Math.min(plan[PLAN_AGES + slot] + steady, FAR) << TAG_BITS;
  }
  if (any !== 0) loops.age(group);
}

/** Ages the distances, plants the cursors, whose cells are `anchors`, and spreads the news. */
export function updateGradients(state: State, loops: Loops, anchors: Int32Array): void {
  const { board, words, gradients } = state;
  for (let group = 0; group < words[GROUPS]; group++) ageGroup(state, loops, anchors, group);
  for (let index = 0; index < words[CURSOR_COUNT]; index++) {
    const lane = laneOf(state, words[cursorRecord(index) + CURSOR_TEAM]);
    gradients[laneStart(board, lane) + board.zones.zoneOf[anchors[index]] * LANES] = TAG_STRAIGHT;
  }
  const passes = Math.ceil((2 * board.level.rules["spreads-per-round"]) / SPREADS_PER_TWO_PASSES);
  for (let group = 0; group < words[GROUPS]; group++) {
    for (let pass = 0; pass < passes; pass++) loops.relax(group, ((words[ROUND] + pass) & 1) === 1);
  }
}
