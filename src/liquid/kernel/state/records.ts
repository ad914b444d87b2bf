// Questions about the nodes, cursors and teams of a state.

import { nearestFloor } from "../board/nearest-floor.js";
import { WEAPONS, type Weapon } from "../weapon-names.js";
import {
  ABSENT,
  AWAY,
  CURSOR_COUNT,
  CURSOR_ID,
  CURSOR_TEAM,
  CURSOR_X,
  CURSOR_Y,
  cursorRecord,
  MAX_TEAMS,
  NODE_COUNT,
  NODE_WORDS,
  NODES,
  PLAYING,
  TEAM_ARMY,
  TEAM_EFFECT,
  TEAM_STATUS,
  TEAM_WORDS,
  teamRecord,
  TEAMS,
} from "./layout.js";
import type { State } from "./state.js";

const hex = (word: number, digits: number): string => (word >>> 0).toString(16).padStart(digits, "0");

/** The two words of a node id. */
export function nodeWords(id: string): [number, number] {
  return [parseInt(id.slice(0, 8), 16) | 0, parseInt(id.slice(8), 16) | 0];
}

/** The registered node ids, in rising order. */
export function nodeIds({ words }: State): string[] {
  return Array.from({ length: words[NODE_COUNT] }, (_, index) => {
    const at = NODES + index * NODE_WORDS;
    return hex(words[at], 8) + hex(words[at + 1], 8);
  });
}

/** One node's commands come together. */
let lastNode = { id: "", words: [0, 0] };

/** A node's position among the nodes, or -1. */
export function findNode({ words }: State, id: string): number {
  if (id !== lastNode.id) lastNode = { id, words: nodeWords(id) };
  const upper = lastNode.words[0];
  const lower = lastNode.words[1];
  for (let index = 0; index < words[NODE_COUNT]; index++) {
    const at = NODES + index * NODE_WORDS;
    if (words[at] === upper && words[at + 1] === lower) return index;
  }
  return -1;
}

/** The id of the cursor whose record starts at `record`. */
export function cursorId({ words }: State, record: number): string {
  return hex(words[record + CURSOR_ID], 4);
}

/** Where a cursor's record starts, or -1. */
export function findCursor({ words }: State, id: string): number {
  const number = parseInt(id, 16);
  for (let index = 0; index < words[CURSOR_COUNT]; index++) {
    if (words[cursorRecord(index) + CURSOR_ID] === number) return cursorRecord(index);
  }
  return -1;
}

/** Where each cursor's record starts; with `team`, only that team's. */
export function cursorRecords({ words }: State, team?: number): number[] {
  const records = Array.from({ length: words[CURSOR_COUNT] }, (_, index) => cursorRecord(index));
  return records.filter((record) => team === undefined || words[record + CURSOR_TEAM] === team);
}

/** The floor cell that a cursor acts from. */
export function anchorOf({ board, words }: State, record: number): number {
  return nearestFloor(board, words[record + CURSOR_X], words[record + CURSOR_Y]);
}

/** One of `ABSENT`, `PLAYING`, `AWAY`, `WAITING` and `OUT`. */
export function statusOf({ words }: State, team: number): number {
  return words[teamRecord(team) + TEAM_STATUS];
}

/** The teams that are playing, a bit for each colour number. */
export function playingTeams({ words }: State): number {
  let teams = 0;
  for (let team = 0, at = TEAMS + TEAM_STATUS; team < MAX_TEAMS; team++, at += TEAM_WORDS)
    if (words[at] === PLAYING) teams |= 1 << team;
  return teams;
}

/** Whether any team has a weapon running. */
export function isAnyWeaponRunning({ words }: State): boolean {
  for (let at = TEAMS + TEAM_EFFECT, end = at + MAX_TEAMS * TEAM_WORDS; at < end; at += TEAM_WORDS)
    if (words[at] !== 0) return true;
  return false;
}

/** Whether a team is playing or away. */
export function isAlive(state: State, team: number): boolean {
  return statusOf(state, team) === PLAYING || statusOf(state, team) === AWAY;
}

/** The size of a team's army, whether on the field or away. */
export function armyOf({ words }: State, team: number): number {
  return words[teamRecord(team) + TEAM_ARMY];
}

/** A team's fighters on the field. */
export function fightersOf(state: State, team: number): number {
  return statusOf(state, team) === PLAYING ? armyOf(state, team) : 0;
}

/** The weapon that a team has running. */
export function effectOf({ words }: State, team: number): Weapon | null {
  const effect = words[teamRecord(team) + TEAM_EFFECT];
  return effect === 0 ? null : WEAPONS[effect - 1];
}

/** The colour numbers of the teams that have a cursor and pass a test. */
export function teamsWhere(state: State, test: (team: number) => boolean = () => true): number[] {
  const teams = [];
  for (let team = 0; team < MAX_TEAMS; team++) {
    if (statusOf(state, team) !== ABSENT && test(team)) teams.push(team);
  }
  return teams;
}

/** The sum of some numbers. */
export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
