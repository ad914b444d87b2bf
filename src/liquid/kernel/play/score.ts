// The end of a round: eliminations, frags, respawns, the clock and the winner.

import { clamp } from "../../../base/integers.js";
import { COLORS } from "../../level/colors.js";
import type { Rules } from "../../level/rules.js";
import type { GameEvent } from "../events.js";
import {
  ABSENT,
  CLOCK,
  MAX_TEAMS,
  OUT,
  OVER,
  PLAYING,
  REWINDING,
  ROUND,
  TEAM_ARMY,
  TEAM_CHARGE,
  TEAM_DIED,
  TEAM_FRAGS,
  TEAM_STATUS,
  TEAM_WORDS,
  teamRecord,
  TEAMS,
  WAITING,
  WINNER,
} from "../state/layout.js";
import { armyOf, statusOf, sum, teamsWhere } from "../state/records.js";
import type { State } from "../state/state.js";
import { apportion, enlist, reenlist, startCell } from "./armies.js";
import { cancelRewind, clearEffect, rewindField } from "./rewind.js";

/** Frags stop here, either side of 0, so that they fit a word however long the game. */
export const MAX_FRAGS = 2_000_000_000;

const LOSER_PAYS_ONE = 0;
const ONE_EACH = 1;
const SHARED_FOR_FREE = 3;

/** The rounds on the clock at the start. */
export function totalRounds(rules: Rules): number {
  return rules["total-time"] * rules["rounds-per-sec"];
}

function fadeFrags({ board, words }: State): void {
  const { rules } = board.level;
  if (rules["frags-mode"] === LOSER_PAYS_ONE || rules["frags-mode"] === ONE_EACH) return;
  for (let team = 0; team < MAX_TEAMS; team++) {
    const at = teamRecord(team) + TEAM_FRAGS;
    words[at] = Math.trunc((words[at] * rules["frags-fade-out"]) / 100);
  }
}

function countFrags(state: State, loser: number): void {
  const { words } = state;
  const { rules } = state.board.level;
  const mode = rules["frags-mode"];
  const award = (team: number, frags: number): void => {
    const at = teamRecord(team) + TEAM_FRAGS;
    words[at] = clamp(words[at] + frags, -MAX_FRAGS, MAX_FRAGS);
  };
  if (mode === LOSER_PAYS_ONE) return award(loser, -1);
  const survivors = teamsWhere(state, (team) => armyOf(state, team) > 0);
  const armies = survivors.map((team) => armyOf(state, team));
  const shares = mode === ONE_EACH ? armies.map(() => 1) : apportion(rules["frags-to-distribute"], armies);
  survivors.forEach((team, index) => award(team, shares[index]));
  if (mode !== SHARED_FOR_FREE) award(loser, -sum(shares));
}

function isBeaten(state: State, team: number): boolean {
  return statusOf(state, team) === PLAYING && armyOf(state, team) === 0;
}

function eliminate(state: State, team: number, events: GameEvent[]): void {
  const { words } = state;
  const respawns = state.board.level.rules["respawn-team"] === 1;
  const record = teamRecord(team);
  words[record + TEAM_STATUS] = respawns ? WAITING : OUT;
  words[record + TEAM_DIED] = words[ROUND];
  words[record + TEAM_CHARGE] = 0;
  clearEffect(state, team);
  if (respawns) countFrags(state, team);
  events.push({ round: words[ROUND], type: "eliminated", color: COLORS[team] });
}

/** On a `deserted` field each team gets a new army, or all would have to share the first one's. */
function respawnIfDue(state: State, team: number, deserted: boolean, events: GameEvent[]): void {
  const { words } = state;
  const { rules } = state.board.level;
  const record = teamRecord(team);
  if (words[ROUND] - words[record + TEAM_DIED] < rules["respawn-delay"] * rules["rounds-per-sec"]) return;
  cancelRewind(state);
  const centre = startCell(state, team, rules["respawn-position-mode"]);
  if (deserted) enlist(state, team, centre);
  else reenlist(state, team, centre);
  words[record + TEAM_STATUS] = PLAYING;
  words[record + TEAM_DIED] = 0;
  events.push({ round: words[ROUND], type: "respawned", color: COLORS[team] });
}

/** Below 0 if team `a` stands better than team `b`, and 0 if they are level. */
function compareTeams(state: State, a: number, b: number): number {
  const lead = (field: number): number =>
    state.words[teamRecord(b) + field] - state.words[teamRecord(a) + field];
  return lead(TEAM_FRAGS) || armyOf(state, b) - armyOf(state, a) || lead(TEAM_DIED);
}

/** The teams, best first. */
export function rankTeams(state: State): number[] {
  return teamsWhere(state).sort((a, b) => compareTeams(state, a, b));
}

function finish(state: State, reason: "time" | "last-team", events: GameEvent[]): void {
  const [first, ...rest] = rankTeams(state);
  const drawn =
    statusOf(state, first) === OUT || (rest.length > 0 && compareTeams(state, first, rest[0]) === 0);
  state.words[OVER] = 1;
  state.words[WINNER] = drawn ? 0 : first + 1;
  events.push({ round: state.words[ROUND], type: "over", reason, winner: drawn ? null : COLORS[first] });
}

/** The number of teams, if all are alive and have fighters, as in most rounds; else -1. */
function countUnharmed({ words }: State): number {
  let teams = 0;
  for (let record = TEAMS, end = teamRecord(MAX_TEAMS); record < end; record += TEAM_WORDS) {
    if (words[record + TEAM_STATUS] === ABSENT) continue;
    if (words[record + TEAM_ARMY] === 0) return -1;
    teams++;
  }
  return teams;
}

/** Eliminates and respawns teams, and ends the game if one is left. Returns the number in play, or 0 at the end. */
function settleTeams(state: State, events: GameEvent[]): number {
  const { words } = state;
  for (let team = 0; team < MAX_TEAMS && words[REWINDING]; team++)
    if (isBeaten(state, team)) rewindField(state);
  // All fading comes first, so that teams that die together pay the same.
  for (let team = 0; team < MAX_TEAMS; team++) if (isBeaten(state, team)) fadeFrags(state);
  let fighters = 0;
  for (let team = 0; team < MAX_TEAMS; team++) {
    if (isBeaten(state, team)) eliminate(state, team, events);
    fighters += armyOf(state, team);
  }
  let inPlay = 0;
  let out = 0;
  for (let team = 0; team < MAX_TEAMS; team++) {
    const status = statusOf(state, team);
    if (status === WAITING) respawnIfDue(state, team, fighters === 0, events);
    if (status === OUT) out++;
    else if (status !== ABSENT) inPlay++;
  }
  if (out === 0 || inPlay >= 2) return inPlay;
  finish(state, "last-team", events);
  return 0;
}

/** Settles the round that has just been played, in a game with so many `rounds` on the clock at the start. */
export function settle(state: State, events: GameEvent[], rounds: number): void {
  const unharmed = countUnharmed(state);
  const inPlay = unharmed >= 0 ? unharmed : settleTeams(state, events);
  if (inPlay >= 2 && ++state.words[CLOCK] >= rounds) finish(state, "time", events);
}
