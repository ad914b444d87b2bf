// The cursors as a round needs them: whose each is, and where it acts.

import { createFootprint, moveFootprint, type Footprint } from "../board/footprint.js";
import type { Board } from "../board/board.js";
import {
  CURSOR_COUNT,
  CURSOR_TEAM,
  CURSOR_X,
  CURSOR_Y,
  cursorRecord,
  TEAM_LANE,
  teamRecord,
} from "../state/layout.js";
import { laneStart, type State } from "../state/state.js";

/** A cursor, with its team and the gradient lane of that team. */
export interface ActiveCursor {
  team: number;
  lane: number;
  /** The index in the gradients of the lane's word for zone 0. */
  start: number;
  readonly footprint: Footprint;
}

/** Kept from round to round, as most cursors stand still in most rounds. */
const lists = new WeakMap<Board, ActiveCursor[]>();

/** The cursors of a state, in order. Scratch, valid until the next call. */
export function findCursors({ board, words }: State): readonly ActiveCursor[] {
  let cursors = lists.get(board);
  if (!cursors) lists.set(board, (cursors = []));
  const count = words[CURSOR_COUNT];
  while (cursors.length < count) cursors.push({ team: 0, lane: 0, start: 0, footprint: createFootprint() });
  if (cursors.length > count) cursors.length = count;
  for (let index = 0; index < count; index++) {
    const cursor = cursors[index];
    const record = cursorRecord(index);
    cursor.team = words[record + CURSOR_TEAM];
    cursor.lane = words[teamRecord(cursor.team) + TEAM_LANE];
    cursor.start = laneStart(board, cursor.lane);
    const x = words[record + CURSOR_X];
    const y = words[record + CURSOR_Y];
    if (x !== cursor.footprint.x || y !== cursor.footprint.y) moveFootprint(board, cursor.footprint, x, y);
  }
  return cursors;
}
