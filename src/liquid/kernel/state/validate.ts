// Checks a state from a stranger. Whatever passes keeps every promise that the kernel's loops rely on.

import { LockstepError } from "../../../base/errors.js";
import { checkInteger } from "../../../base/integers.js";
import { COLORS } from "../../level/colors.js";
import type { Board } from "../board/board.js";
import { FREE, WORST_WOUND } from "../cell-bits.js";
import { colorIndexOf, FIGHTER_BYTES } from "../cell.js";
import { MAX_ROUND } from "../commands.js";
import { LANES, UNKNOWN_WORD } from "../gradient-word.js";
import { countFighters } from "../play/field.js";
import { chargePerPercent } from "../play/firing.js";
import { groupsNeeded, laneOf } from "../play/gradients.js";
import { sampleCount } from "../play/history.js";
import { profilesOf, WEAPON_MODE_NONE } from "../play/profiles.js";
import { MAX_FRAGS, totalRounds } from "../play/score.js";
import { WEAPON_RULES } from "../play/weapons.js";
import { WEAPONS } from "../weapon-names.js";
import * as at from "./layout.js";
import { nameOfWord } from "./names.js";
import {
  armyOf,
  cursorRecords,
  effectOf,
  fightersOf,
  isAlive,
  nodeIds,
  statusOf,
  sum,
  teamsWhere,
} from "./records.js";
import { CELLS_START, fieldEnd, laneStart, MAX_GROUPS, stateLength, viewState, type State } from "./state.js";

function refuse(cause: string): never {
  throw new LockstepError("bad-state", `impossible state: ${cause}`);
}

function expectWord({ words }: State, index: number, min: number, max: number): void {
  if (words[index] >= min && words[index] <= max) return;
  checkInteger(`impossible state: ${nameOfWord(index)}`, words[index], min, max, "bad-state");
}

function expectZeros(state: State, from: number, to: number): void {
  for (let index = from; index < to; index++) expectWord(state, index, 0, 0);
}

function checkHeader(state: State): void {
  const { board, words } = state;
  const { rules } = board.level;
  expectWord(state, at.ROUND, 0, MAX_ROUND);
  expectWord(state, at.OVER, 0, 1);
  expectWord(state, at.WINNER, 0, words[at.OVER] * at.MAX_TEAMS);
  expectWord(state, at.CLOCK, 0, Math.min(words[at.ROUND], totalRounds(rules) - 1 + words[at.OVER]));
  expectWord(state, at.GROUPS, 0, MAX_GROUPS);
  expectWord(state, at.REWINDING, 0, 1);
  expectWord(state, at.NODE_COUNT, 0, rules["max-nb-nodes"]);
  expectWord(state, at.CURSOR_COUNT, 0, rules["max-nb-cursors"]);
  const length = stateLength(board, words[at.GROUPS], words[at.REWINDING]);
  if (state.bytes.length !== length)
    refuse(`it has ${state.bytes.length} bytes where its header needs ${length}`);
}

function checkRoster(state: State): void {
  const { words } = state;
  const { width, height, rules } = state.board.level;
  if (nodeIds(state).some((id, index, ids) => index > 0 && id <= ids[index - 1]))
    refuse("its nodes are out of order");
  expectZeros(state, at.NODES + words[at.NODE_COUNT] * at.NODE_WORDS, at.CURSORS);
  let lastId = -1;
  for (const record of cursorRecords(state)) {
    expectWord(state, record + at.CURSOR_ID, lastId + 1, 0xffff);
    expectWord(state, record + at.CURSOR_NODE, 0, words[at.NODE_COUNT] - 1);
    expectWord(state, record + at.CURSOR_TEAM, 0, rules["highest-team-color-allowed"]);
    expectWord(state, record + at.CURSOR_X, 0, width - 1);
    expectWord(state, record + at.CURSOR_Y, 0, height - 1);
    lastId = words[record + at.CURSOR_ID];
  }
  expectZeros(state, at.cursorRecord(words[at.CURSOR_COUNT]), at.TEAMS);
}

function checkTeam(state: State, team: number): void {
  const { rules, freeCells } = state.board.level;
  const record = at.teamRecord(team);
  if (cursorRecords(state, team).length === 0) return expectZeros(state, record, record + at.TEAM_WORDS);
  expectWord(state, record + at.TEAM_STATUS, at.PLAYING, at.OUT);
  if (statusOf(state, team) === (rules["respawn-team"] ? at.OUT : at.WAITING)) {
    refuse(`the status of ${COLORS[team]} goes against respawn-team`);
  }
  const alive = isAlive(state, team) ? 1 : 0;
  const most =
    profilesOf(rules)[team].weaponMode === WEAPON_MODE_NONE ? 0 : alive * rules["weapon-charge-max"];
  const frags = rules["respawn-team"] * MAX_FRAGS;
  expectWord(state, record + at.TEAM_LANE, 0, at.MAX_TEAMS - 1);
  expectWord(state, record + at.TEAM_ARMY, alive, alive * freeCells);
  expectWord(state, record + at.TEAM_FRAGS, -frags, frags);
  expectWord(state, record + at.TEAM_CHARGE, 0, most * chargePerPercent(rules));
  expectWord(state, record + at.TEAM_EFFECT, 0, most === 0 ? 0 : WEAPONS.length);
  expectWord(state, record + at.TEAM_DIED, 0, alive ? 0 : state.words[at.ROUND]);
  const effect = effectOf(state, team);
  const longest = Math.floor((rules["weapon-duration"] * rules["rounds-per-sec"] * most) / 100);
  expectWord(state, record + at.TEAM_EFFECT_ROUNDS, effect ? 1 : 0, effect ? longest : 0);
  if (
    (effect && !WEAPON_RULES[effect].timed) ||
    (effect === "disappear") !== (statusOf(state, team) === at.AWAY)
  ) {
    refuse(`the running weapon of ${COLORS[team]} does not fit its status`);
  }
}

function checkTeams(state: State): void {
  const { words } = state;
  const { rules, freeCells } = state.board.level;
  COLORS.forEach((_, team) => checkTeam(state, team));
  const teams = teamsWhere(state);
  const running = (weapon: string): number => teams.filter((team) => effectOf(state, team) === weapon).length;
  if (teams.length > Math.min(rules["max-nb-teams"], freeCells)) refuse("it has too many teams");
  if (sum(teams.map((team) => armyOf(state, team))) > freeCells)
    refuse("its armies are larger than the floor");
  if (new Set(teams.map((team) => laneOf(state, team))).size < teams.length)
    refuse("two teams share a gradient");
  if (groupsNeeded(state) !== words[at.GROUPS]) refuse("its gradients do not fit its teams");
  if (running("rewind") !== words[at.REWINDING] || (words[at.REWINDING] && running("disappear") > 0)) {
    refuse("its copy of the field does not fit the running weapons");
  }
  const historyEnd = at.HISTORY + sampleCount(state) * at.MAX_TEAMS;
  for (let index = at.HISTORY; index < historyEnd; index++) expectWord(state, index, 0, freeCells);
  expectZeros(state, historyEnd, at.FIXED_WORDS);
}

function faultOf(byte: number, wound: number, wall: number): string | undefined {
  if (byte === wall) return wound === 0 ? undefined : "cell # has a wound but no fighter";
  if (wall !== FREE) return "cell # must be a wall, as it is in the level or its border";
  if (colorIndexOf(byte) < 0 || FIGHTER_BYTES[colorIndexOf(byte)] !== byte)
    return "cell # is floor, but holds neither a fighter nor nothing";
  return wound > WORST_WOUND ? "the fighter on cell # has no health" : undefined;
}

/** Checks the cells and wounds that start at byte `start`, and returns the fighters of each colour. */
function checkField({ board, bytes }: State, start: number): Int32Array {
  const { walls, size } = board;
  const cells = bytes.subarray(start, start + size);
  const wounds = new Uint16Array(bytes.buffer, start + size, size);
  const fourWalls = new Int32Array(walls.buffer);
  const fourCells = new Int32Array(bytes.buffer, start, size / 4);
  const twoWounds = new Int32Array(bytes.buffer, start + size, size / 2);
  // Most groups of four cells are empty, or the same as the last that passed.
  for (let four = 0, passed = FREE; four < fourCells.length; four++) {
    const isUnhurt = (twoWounds[2 * four] | twoWounds[2 * four + 1]) === 0;
    if (isUnhurt && fourCells[four] === (fourWalls[four] || passed)) continue;
    for (let cell = 4 * four; cell < 4 * four + 4; cell++) {
      const fault = faultOf(cells[cell], wounds[cell], walls[cell]);
      if (fault) refuse(fault.replace("#", String(cell)));
    }
    if (fourWalls[four] === FREE) passed = fourCells[four];
  }
  return countFighters(cells);
}

function checkFields(state: State): void {
  const { board, words } = state;
  const counts = checkField(state, CELLS_START);
  const marked = words[at.REWINDING] ? checkField(state, stateLength(board, words[at.GROUPS], 0)) : counts;
  COLORS.forEach((color, team) => {
    const said = fightersOf(state, team);
    if (counts[team] !== said) refuse(`${color} has ${counts[team]} fighters on the field, not ${said}`);
    if (marked[team] > 0 && said === 0) refuse(`${color} is on the copy of the field, but not playing`);
  });
}

function checkGradients(state: State): void {
  const { board, words, gradients } = state;
  const used = teamsWhere(state).map((team) => laneOf(state, team));
  for (let lane = 0; lane < words[at.GROUPS] * LANES; lane++) {
    const least = used.includes(lane) ? 0 : UNKNOWN_WORD;
    const start = laneStart(board, lane);
    for (let zone = 0; zone < board.zones.count; zone++) {
      const word = gradients[start + zone * LANES];
      if (word < least || word > UNKNOWN_WORD) refuse(`the gradient of zone ${zone} is out of range`);
    }
  }
}

/** Throws `bad-state` with the cause unless `bytes` is a state that a game on this board can go on from. */
export function validateState(board: Board, bytes: Uint8Array): void {
  if (
    bytes.length < fieldEnd(board) ||
    bytes.length > stateLength(board, MAX_GROUPS, 1) ||
    bytes.length % 4 !== 0
  ) {
    refuse(`${bytes.length} bytes is not the length of a state on this level`);
  }
  // A copy, because the views need their own alignment.
  const state = viewState(board, new Uint8Array(bytes));
  checkHeader(state);
  checkRoster(state);
  checkTeams(state);
  checkFields(state);
  checkGradients(state);
}
