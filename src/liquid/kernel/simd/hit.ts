// The blows of a sweep: those of ../plain/fight.ts, for the fighters that stayed and touch an enemy.

import { BEATEN, BID_DICE, FIGHTER_BITS, TEAM_BITS, WORST_WOUND } from "../cell-bits";
import {
  PLAN_ACTING,
  PLAN_NEW_WOUND,
  ROW_ATTACK_TRIES,
  ROW_DAMAGE_AHEAD,
  ROW_DAMAGE_ASIDE,
  ROW_GAIN,
} from "../plan-layout";
import { BLOW_BYTES } from "../wasm/memory-map";
import {
  blows,
  cellByte,
  depth,
  edgeActors,
  fighterBits,
  frontFlags,
  layerOffset,
  pendingBits,
  planRow,
  planWord,
  beaten,
  rowStride,
  rowWord,
  setCellByte,
  stripAt,
  strips,
  woundAddress,
  woundFlags,
} from "./board";
import { candidate, edgeActorsEnd, edgeCell, flatCourse, gradientCourse, stairs } from "./edges";
import { flag, flagAllAround, flagIfAny, LAST_LANE, setStripBits, stripBits, takeFlagged } from "./planes";
import { batchEnd, ENTRY_BYTES, placeAt, queueLanes, wishAt } from "./queue";
import { coursesOf, headingsOf, LEADS_DOWN, LEADS_UP } from "./steering";
import { dice } from "./straight";
import { contactsOf } from "./survey";
import { ATTACK_TRIES_AT, bitsOf, every, isZero, OFFSETS_AT } from "./tables";
import { candidatesOf, countTries, teamsOf } from "./teams";
import * as ways from "./ways";

/** A blow is the cell that it falls on, and the attacker's bid. */
const BLOW_BID = 4;

let blowsEnd: usize = 0;

/** Lists the strips in which a pending fighter touches an enemy, and keeps the flags of all fronts. */
function findFronts(): usize {
  let end = strips;
  for (let at = strips, last = takeFlagged(frontFlags, strips); at < last; at += 4) {
    const first = load<i32>(at);
    const contacts = contactsOf(first) & stripBits(fighterBits, first);
    flagIfAny(frontFlags, first, contacts);
    store<i32>(end, first);
    end += select(4, 0, contacts & stripBits(pendingBits, first));
  }
  return end;
}

/** `code` for the fighters whose gradient leads to an enemy in the next layer. */
function stackedEnemies(first: i32, dz: i32, leads: v128, enemyBits: v128, code: i32): v128 {
  const peaceful = isZero(v128.and(stripAt(first + layerOffset(first, dz)), enemyBits));
  return v128.and(v128.andnot(leads, peaceful), every(code));
}

/**
 * Lets the fighters of the listed strips from `at` on hit, as many as the queue takes. They are then no longer
 * pending. Returns where it stopped.
 */
function strikeInStrips(at: usize, listEnd: usize): usize {
  const last = batchEnd(at, listEnd);
  const base = load<i32>(at);
  let end: usize = 0;
  do {
    const first = load<i32>(at);
    const pending = stripBits(pendingBits, first);
    const teams = teamsOf(stripAt(first));
    const headings = headingsOf(first, teams);
    let courses = coursesOf(first, pending, headings);
    const enemyBits = ways.enemyBitsOf(stripAt(first));
    const candidates = candidatesOf(ATTACK_TRIES_AT, teams, courses);
    const enemies = v128.andnot(candidates, ways.peacefulWays(ways.rowAt(first), rowStride, enemyBits));
    let attackers = bitsOf(enemies);
    if (depth > 1) {
      const stacked = v128.or(
        stackedEnemies(first, -1, i8x16.eq(headings, every(LEADS_UP)), enemyBits, ways.ELSE_UP),
        stackedEnemies(first, 1, i8x16.eq(headings, every(LEADS_DOWN)), enemyBits, ways.ELSE_DOWN),
      );
      courses = v128.or(courses, stacked);
      attackers |= bitsOf(stacked);
    }
    setStripBits(pendingBits, first, pending & ~attackers);
    end = queueLanes<u32>(end, first - base, pending & attackers, courses, enemies);
  } while ((at += 4) < last);
  strikeQueued(base, end);
  return at;
}

/** Takes the damage of a blow from `cell`, which is `aside` (1) or not (0), and writes it down at `blow`. */
function strike(blow: usize, cell: i32, target: i32, aside: i32): void {
  let victim = target;
  let attacker = cellByte(cell);
  const damages = planRow(attacker) + aside * (ROW_DAMAGE_ASIDE - ROW_DAMAGE_AHEAD) * 4;
  let damage = load<i32>(damages + ((cellByte(target) & TEAM_BITS) << 2), ROW_DAMAGE_AHEAD * 4);
  if (damage < 0) {
    attacker = cellByte(target);
    victim = cell;
    damage = -damage;
  }
  store<i32>(blow, victim);
  store<i32>(blow, BEATEN | ((dice(cell) >> 16) & BID_DICE) | attacker, BLOW_BID);
  const wound = i32(load<u16>(woundAddress(victim))) + damage;
  store<u16>(woundAddress(victim), select(BEATEN, wound, wound > WORST_WOUND));
  flag(woundFlags, victim);
}

function strikeQueued(base: i32, end: usize): void {
  let blow = blowsEnd;
  for (let position: usize = 0; position < end; position += ENTRY_BYTES, blow += BLOW_BYTES) {
    const cell = base + placeAt(position);
    const wish = wishAt(position);
    if (wish >= ways.WISHES) {
      strike(blow, cell, cell + ways.stackedOffsetOf(cell, wish), 0);
      continue;
    }
    const choice = ways.choiceOf(wish);
    strike(blow, cell, cell + load<i32>(choice, OFFSETS_AT), u32(choice) / ways.CHOICE_ASIDE);
  }
  blowsEnd = blow;
}

/** Appends the blows of the fighters on edges to those that end at `end`. Returns their new end. */
function strikeOnEdges(end: usize): usize {
  for (let actor = edgeActors; actor < edgeActorsEnd; actor += 4) {
    const edge = load<u32>(actor);
    if (!edge) continue;
    const cell = edgeCell(edge);
    const enemyBits = FIGHTER_BITS & ~cellByte(cell);
    const wanted = gradientCourse(edge);
    const course = flatCourse(edge, wanted);
    const tries = rowWord(planRow(cellByte(cell)), ROW_ATTACK_TRIES);
    let target = stairs(cell, wanted);
    let attempts = 0;
    while (!(cellByte(target) & enemyBits) && attempts < tries) target = candidate(edge, course, attempts++);
    if (!(cellByte(target) & enemyBits)) continue;
    strike(end, cell, target, i32(attempts > 1));
    store<u32>(actor, 0);
    end += BLOW_BYTES;
  }
  return end;
}

function addGain(fighter: i32, gain: i32): void {
  const at = planRow(fighter) + ROW_GAIN * 4;
  store<i32>(at, load<i32>(at) + gain);
}

/** Takes the bids for the beaten, and hands those over. */
function settleBlows(end: usize): void {
  let beatenEnd = beaten;
  for (let blow = blows; blow < end; blow += BLOW_BYTES) {
    const victim = load<i32>(blow);
    const wound: i32 = load<u16>(woundAddress(victim));
    if (wound < BEATEN) continue;
    store<u16>(woundAddress(victim), max(wound, i32(load<u16>(blow, BLOW_BID))));
    store<i32>(beatenEnd, victim);
    // Every bid is above `BEATEN`, so only the first lists the victim.
    beatenEnd += select(4, 0, wound == BEATEN);
  }
  for (let at = beaten; at < beatenEnd; at += 4) {
    const victim = load<i32>(at);
    const winner = load<u16>(woundAddress(victim)) & FIGHTER_BITS;
    addGain(cellByte(victim), -1);
    addGain(winner, 1);
    setCellByte(victim, winner);
    store<u16>(woundAddress(victim), planWord(PLAN_NEW_WOUND));
    flagAllAround(frontFlags, victim & ~LAST_LANE, 1 << (victim & LAST_LANE));
  }
}

export function exchangeBlows(): void {
  countTries(ATTACK_TRIES_AT, planWord(PLAN_ACTING));
  blowsEnd = blows;
  for (let at = strips, last = findFronts(); at < last;) at = strikeInStrips(at, last);
  settleBlows(strikeOnEdges(blowsEnd));
}
