// A digest of the plan, indexed by a fighter's byte, that the fast paths read with one load.

import { TEAM_BITS } from "../cell-bits";
import {
  PLAN_ACTING,
  ROW_ATTACK_TRIES,
  ROW_COUNT,
  ROW_CRAZY,
  ROW_DEFENSE_TRIES,
  ROW_HEAL_AHEAD,
  ROW_HEAL_ASIDE,
  ROW_LANE,
  ROW_MOVE_TRIES,
  ROW_REGENERATE,
} from "../plan-layout";
import { OFFSET_TABLE_BYTES, OFFSETS_AT, TEAMS_AT } from "../wasm/memory-map";
import { gradients, planRow, planWord, rowWord } from "./board";

const TEAM_BYTES = 32;
/** The address of the team's gradient word for zone 0. */
export const TEAM_GRADIENT = 0;
/** The addresses of the offset tables for the team's three numbers of tries. */
export const TEAM_MOVE_TABLE = 4;
export const TEAM_ATTACK_TABLE = 8;
export const TEAM_DEFENSE_TABLE = 12;
export const TEAM_REGENERATE = 16;
export const TEAM_HEAL_AHEAD = 20;
export const TEAM_HEAL_ASIDE = 24;

export function teamField(fighter: i32, field: i32): i32 {
  return load<i32>(fighter * TEAM_BYTES + field, TEAMS_AT);
}

/** A crazy team gets the table for no tries, which sends all its fighters down the general path. */
function tableFor(row: usize, tries: i32): i32 {
  return OFFSETS_AT + (rowWord(row, ROW_CRAZY) ? 0 : rowWord(row, tries) * OFFSET_TABLE_BYTES);
}

export function tabulateTeams(): void {
  for (let team = 1; team < ROW_COUNT; team++) {
    const row = planRow(team);
    const record = TEAMS_AT + (team | (popcnt(~team & TEAM_BITS) << 4)) * TEAM_BYTES;
    store<i32>(record, gradients + (rowWord(row, ROW_LANE) << 2), TEAM_GRADIENT);
    store<i32>(record, tableFor(row, ROW_MOVE_TRIES), TEAM_MOVE_TABLE);
    store<i32>(record, tableFor(row, ROW_ATTACK_TRIES), TEAM_ATTACK_TABLE);
    store<i32>(record, tableFor(row, ROW_DEFENSE_TRIES), TEAM_DEFENSE_TABLE);
    store<i32>(record, rowWord(row, ROW_REGENERATE), TEAM_REGENERATE);
    store<i32>(record, rowWord(row, ROW_HEAL_AHEAD), TEAM_HEAL_AHEAD);
    store<i32>(record, rowWord(row, ROW_HEAL_ASIDE), TEAM_HEAL_ASIDE);
  }
}

/** The most tries of one kind that any acting team has. */
export function mostTries(tries: i32): i32 {
  let most = 0;
  for (let team = 1; team < ROW_COUNT; team++) {
    if ((planWord(PLAN_ACTING) >> team) & 1) most = max(most, rowWord(planRow(team), tries));
  }
  return most;
}
