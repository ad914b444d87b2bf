// Turns a round's moves into sweeps. A move gives each fighter as many actions as its speed grants.

import type { Loops } from "../loops.js";
import {
  NORMAL_SPEED,
  ORDER_LEFTWARDS,
  ORDER_UPWARDS,
  PLAN_ACTING,
  PLAN_NOISE,
  PLAN_ORDER,
  PLAN_RESTING,
  PLAN_SPEED_THRESHOLD,
  ROW_GAIN,
} from "../plan-layout.js";
import { GROUPS, MAX_TEAMS, ROUND, SALT, SWEEPS, TEAM_ARMY, teamRecord } from "../state/layout.js";
import { effectOf, playingTeams } from "../state/records.js";
import type { State } from "../state/state.js";
import type { ActiveCursor } from "./cursors.js";
import type { Pace } from "./pace.js";
import { planRound, planRowOf } from "./plan.js";

const BOTH = ORDER_LEFTWARDS | ORDER_UPWARDS;
/** ↘ ↖ ↗ ↙ ↖ ↘ ↙ ↗: the odd sweeps and the even ones each take all four orders. */
const ORDERS = [0, BOTH, ORDER_UPWARDS, ORDER_LEFTWARDS, BOTH, 0, ORDER_LEFTWARDS, ORDER_UPWARDS];

/** The golden ratio of {@link NORMAL_SPEED}, made odd: its multiples spread evenly and share no team's rhythm. */
const TERRAIN_STRIDE = 633;

/** Each team's speed in percent in this round, and its actions in the current move. Scratch. */
const speeds = new Int32Array(MAX_TEAMS);
const actions = new Int32Array(MAX_TEAMS);

/** Scrambles a word with the finaliser of MurmurHash3. */
function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

function sweepOnce({ words }: State, loops: Loops): void {
  const count = words[SWEEPS]++;
  // Each cycle is mirrored at random, so that a team that acts once in a cycle is not bound to one order.
  loops.plan[PLAN_ORDER] = ORDERS[count & 7] ^ (scramble(words[SALT] ^ (count >>> 3)) & BOTH);
  loops.plan[PLAN_NOISE] = scramble((words[SALT] + Math.imul(count, 0x9e3779b9)) | 0) | 1;
  loops.sweep();
}

/** Gives the `playing` teams, a bit for each colour number, their actions of one move. */
function makeMove(state: State, loops: Loops, playing: number, move: number): void {
  const { plan } = loops;
  let most = 0;
  for (let team = 0; playing >> team !== 0; team++) {
    // At a speed of s percent, move t grants ⌊(t + 1)s⌋ − ⌊ts⌋ actions, which needs no counter.
    const percents = (((move % 100) * speeds[team]) % 100) + speeds[team];
    actions[team] = (percents - (percents % 100)) / 100;
    if (actions[team] > most) most = actions[team];
  }
  // A cell of speed s repeats the move ⌊s⌋ times, and once more if its fraction is above the phase.
  const phase = ((move % NORMAL_SPEED) * TERRAIN_STRIDE) % NORMAL_SPEED;
  for (let threshold = phase; threshold < state.board.topSpeed; threshold += NORMAL_SPEED) {
    plan[PLAN_SPEED_THRESHOLD] = threshold;
    for (let action = 0; action < most; action++) {
      let acting = 0;
      for (let team = 0; playing >> team !== 0; team++) if (actions[team] > action) acting |= 1 << team;
      plan[PLAN_ACTING] = acting << 1;
      plan[PLAN_RESTING] = (playing & ~acting) << 1;
      sweepOnce(state, loops);
    }
  }
}

/** Makes this round's moves, and books the fighters that changed sides. */
export function makeMoves(state: State, loops: Loops, cursors: readonly ActiveCursor[], pace: Pace): void {
  const { words } = state;
  const playing = playingTeams(state);
  const mobile = planRound(state, loops.plan, cursors, playing);
  for (let team = 0; playing >> team !== 0; team++) {
    speeds[team] =
      ((mobile >> team) & 1) * pace.speeds[team] * (effectOf(state, team) === "turbo" ? pace.turbo : 1);
  }
  if (state.editedStart < state.editedEnd) loops.survey(state.editedStart, state.editedEnd);
  state.editedStart = state.board.size;
  state.editedEnd = 0;
  loops.prepare(words[GROUPS]);
  for (let move = 0; move < pace.moves; move++)
    makeMove(state, loops, playing, words[ROUND] * pace.moves + move);
  for (let team = 0; playing >> team !== 0; team++) {
    if ((playing >> team) & 1) words[teamRecord(team) + TEAM_ARMY] += loops.plan[planRowOf(team) + ROW_GAIN];
  }
}
