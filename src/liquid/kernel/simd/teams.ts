// A digest of the plan and the gradients, made for each round, in which a whole strip is looked up at once.

import { NOTED, TEAM_BITS } from "../cell-bits";
import { LANES } from "../gradient-word";
import {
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
import { ZONE_BYTES } from "../wasm/memory-map";
import { gradients, planRow, rowWord, tags, zoneCount } from "./board";
import {
  ATTACK_TRIES_AT,
  COMMON_WAYS_AT,
  CURES_AT,
  DEFENSE_TRIES_AT,
  every,
  lookUp,
  MOVE_TRIES_AT,
  REGENERATE_HIGH_AT,
  REGENERATE_LOW_AT,
  TAG_BYTES_AT,
} from "./tables";
import { CHOICE_ASIDE, MAX_TRIES, triedWays } from "./ways";

const CRAZY = 0x80;

/** A vector for each zone, in which a byte has each team's tag in its low bits. */
export let zoneTags: usize = 0;

export function teamsOf(fighters: v128): v128 {
  return v128.and(fighters, every(TEAM_BITS));
}

/** Copies the low bytes of each group's words into one byte of the tags' words. */
function gatherTags(groups: i32): void {
  const span = zoneCount * ZONE_BYTES;
  const last = (groups - 1) * span;
  for (let at = gradients, to = tags, end = at + span; at < end; at += ZONE_BYTES, to += ZONE_BYTES) {
    const second = i16x8.shl(v128.load(at + span), 8);
    const both = v128.or(i16x8.shr_u(i16x8.shl(v128.load(at), 8), 8), second);
    const third = i32x4.shl(v128.load(at + last), 16);
    v128.store(to, i8x16.shuffle(both, third, 0, 1, 18, 19, 4, 5, 22, 23, 8, 9, 26, 27, 12, 13, 30, 31));
  }
}

export function prepare(groups: i32): void {
  zoneTags = groups > 1 ? tags : gradients;
  if (groups > 1) gatherTags(groups);
  for (let team = 1; team < ROW_COUNT; team++) {
    const row = planRow(team);
    const lane: u32 = rowWord(row, ROW_LANE);
    const tagByte = (lane % LANES) * 4 + lane / (zoneCount * LANES);
    store<u8>(team, rowWord(row, ROW_CRAZY) ? CRAZY : tagByte, TAG_BYTES_AT);
    store<u8>(team, rowWord(row, ROW_REGENERATE), REGENERATE_LOW_AT);
    store<u8>(team, rowWord(row, ROW_REGENERATE) >> 8, REGENERATE_HIGH_AT);
    store<u8>(team, rowWord(row, ROW_MOVE_TRIES), MOVE_TRIES_AT);
    store<u8>(team, rowWord(row, ROW_ATTACK_TRIES), ATTACK_TRIES_AT);
    store<u8>(team, rowWord(row, ROW_DEFENSE_TRIES), DEFENSE_TRIES_AT);
    const patient = team | (popcnt(~team & TEAM_BITS) << 4) | NOTED;
    store<u16>(patient << 1, rowWord(row, ROW_HEAL_AHEAD), CURES_AT);
    store<u16>((patient | CHOICE_ASIDE) << 1, rowWord(row, ROW_HEAL_ASIDE), CURES_AT);
  }
}

/** The fewest and the most tries that a team on the field has, for the part of the sweep under way. */
let fewestTries = 0;
let mostTries = 0;
export let triesDiffer = false;

/** Readies `candidatesOf` for one of the tables of tries, and for a set of teams like `PLAN_ACTING`. */
export function countTries(table: usize, teams: i32): void {
  fewestTries = MAX_TRIES;
  mostTries = 0;
  for (; teams; teams &= teams - 1) {
    const tries: i32 = load<u8>(table + ctz(teams));
    fewestTries = min(fewestTries, tries);
    mostTries = max(mostTries, tries);
  }
  triesDiffer = fewestTries < mostTries;
  v128.store(COMMON_WAYS_AT, v128.load(triedWays(fewestTries)));
}

/** The ways that each fighter tries on its course. Teams seldom differ in their numbers of tries. */
export function candidatesOf(table: usize, teams: v128, courses: v128): v128 {
  return triesDiffer ? mixedCandidatesOf(table, teams, courses) : lookUp(COMMON_WAYS_AT, courses);
}

function mixedCandidatesOf(table: usize, teams: v128, courses: v128): v128 {
  let ways = lookUp(COMMON_WAYS_AT, courses);
  for (let tries = fewestTries; tries < mostTries; tries++) {
    const hasMore = i8x16.gt_s(lookUp(table, teams), every(tries));
    ways = v128.or(ways, v128.and(lookUp(triedWays(tries + 1), courses), hasMore));
  }
  return ways;
}
