// The rewind weapon's copy of the field. It is part of the state only from the shot until the return.

import {
  GROUPS,
  REWINDING,
  TEAM_ARMY,
  TEAM_EFFECT,
  TEAM_EFFECT_ROUNDS,
  teamRecord,
} from "../state/layout.js";
import { effectOf, teamsWhere } from "../state/records.js";
import { CELLS_START, fieldEnd, noteEdit, reserve, stateLength, type State } from "../state/state.js";
import { countFighters } from "./field.js";

/** Ends a team's running weapon, with no further effect. */
export function clearEffect({ words }: State, team: number): void {
  words[teamRecord(team) + TEAM_EFFECT] = 0;
  words[teamRecord(team) + TEAM_EFFECT_ROUNDS] = 0;
}

/** Appends a copy of the cells and wounds to the state. */
export function markField(state: State): void {
  const { board } = state;
  const groups = state.words[GROUPS];
  reserve(state, stateLength(board, groups, 1));
  state.bytes.copyWithin(stateLength(board, groups, 0), CELLS_START, fieldEnd(board));
  state.words[REWINDING] = 1;
}

/** Drops any copy of the field. A team that comes or goes calls this, as the copy has the old teams on it. */
export function cancelRewind(state: State): void {
  state.words[REWINDING] = 0;
  for (const team of teamsWhere(state)) if (effectOf(state, team) === "rewind") clearEffect(state, team);
}

/** Puts the field back as it was marked. */
export function rewindField(state: State): void {
  const { board, words } = state;
  state.bytes.copyWithin(
    CELLS_START,
    stateLength(board, words[GROUPS], 0),
    stateLength(board, words[GROUPS], 1),
  );
  noteEdit(state);
  const counts = countFighters(state.cells);
  for (const team of teamsWhere(state)) words[teamRecord(team) + TEAM_ARMY] = counts[team];
  cancelRewind(state);
}
