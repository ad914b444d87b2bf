// The history of army sizes. It is part of the state, so it survives rollbacks, snapshots and late joins.

import { COLORS } from "../../level/colors.js";
import { HISTORY, HISTORY_SAMPLES, MAX_TEAMS, ROUND } from "../state/layout.js";
import { armyOf } from "../state/records.js";
import type { State } from "../state/state.js";
import type { ArmySample } from "../types.js";

const sampleAt = (sample: number): number => HISTORY + sample * MAX_TEAMS;

/** Rounds between samples: a second at first, and twice as long each time the history fills up. */
function intervalAt(roundsPerSecond: number, round: number): number {
  let interval = roundsPerSecond;
  while (round >= interval * HISTORY_SAMPLES) interval *= 2;
  return interval;
}

function lastInterval({ board, words }: State): number {
  return intervalAt(board.level.rules["rounds-per-sec"], words[ROUND] - 1);
}

/** Takes a sample if one is due in this round. */
export function recordHistory(state: State, roundsPerSecond: number): void {
  const { words } = state;
  const interval = intervalAt(roundsPerSecond, words[ROUND]);
  if (words[ROUND] % interval !== 0) return;
  const index = words[ROUND] / interval;
  if (interval > intervalAt(roundsPerSecond, words[ROUND] - 1)) {
    for (let kept = 0; kept < index; kept++)
      words.copyWithin(sampleAt(kept), sampleAt(2 * kept), sampleAt(2 * kept + 1));
    words.fill(0, sampleAt(index), sampleAt(HISTORY_SAMPLES));
  }
  for (let team = 0; team < MAX_TEAMS; team++) words[sampleAt(index) + team] = armyOf(state, team);
}

/** The number of samples so far. */
export function sampleCount(state: State): number {
  return Math.ceil(state.words[ROUND] / lastInterval(state));
}

/** The samples so far, oldest first. */
export function readHistory(state: State): ArmySample[] {
  const { words } = state;
  const interval = lastInterval(state);
  return Array.from({ length: sampleCount(state) }, (_, index) => {
    const sizes = COLORS.map((color, team) => [color, words[HISTORY + index * MAX_TEAMS + team]] as const);
    return { round: index * interval, fighters: Object.fromEntries(sizes.filter(([, size]) => size > 0)) };
  });
}
