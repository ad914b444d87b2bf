// The blows of a sweep: those of ../plain/fight.ts, for the fighters that stayed and touch an enemy.

import { BEATEN, BID_DICE, FIGHTER_BITS, TEAM_BITS, VACATED, WORST_WOUND } from "../cell-bits";
import {
  PLAN_NEW_WOUND,
  ROW_ATTACK_TRIES,
  ROW_DAMAGE_AHEAD,
  ROW_DAMAGE_ASIDE,
  ROW_GAIN,
} from "../plan-layout";
import { BLOW_BYTES, CELLS_AT } from "../wasm/memory-map";
import { bitsAt, chooseRun, clearBit, queueChosen, queueEdges, setBit, topBits } from "./bits";
import {
  blows,
  busyRuns,
  cellByte,
  cellVector,
  chosenRuns,
  depth,
  edgeBits,
  foundBits,
  pendingBits,
  planRow,
  planWord,
  queue,
  rowStride,
  rowWord,
  setCellByte,
  wounds,
} from "./board";
import { held } from "./constants";
import {
  candidate,
  dice,
  flatCourse,
  gradientCourse,
  layerOffset,
  offsetAt,
  offsetsOf,
  stairs,
} from "./steering";
import { TEAM_ATTACK_TABLE } from "./teams";

// A blow is first the attacker's cell and its aim, and then the cell that it falls on and the attacker's bid.
const BLOW_AIM = 4;
const BLOW_BID = 4;

/** The OR of 16 cells and those in the rows above and below. `at` is an address. */
function threeHigh(at: usize, stride: i32, offset: i32): v128 {
  return v128.or(
    v128.or(v128.load(at - stride + offset), v128.load(at + offset)),
    v128.load(at + stride + offset),
  );
}

/** Which of 16 fighters touch an enemy; cell-bits.ts says why an OR finds them. Frees the vacated cells too. */
function contactsOf(
  at: usize,
  before: v128,
  middle: v128,
  after: v128,
  fighterBits: v128,
  lastingBits: v128,
): v128 {
  const left = i8x16.shuffle(before, middle, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
  const right = i8x16.shuffle(middle, after, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
  const own = v128.and(v128.load(at), lastingBits);
  v128.store(at, own);
  return i8x16.gt_s(v128.and(v128.or(v128.or(left, right), middle), fighterBits), own);
}

/** Which of 16 fighters have an enemy above or below them. */
function stackedContactsOf(cell: i32): v128 {
  const stacked = v128.or(cellVector(cell + layerOffset(cell, -1)), cellVector(cell + layerOffset(cell, 1)));
  const own = cellVector(cell);
  return i8x16.gt_s(v128.and(v128.or(stacked, own), i8x16.splat(i8(FIGHTER_BITS))), own);
}

/** Chooses the pending fighters that touch an enemy, but not on an edge. Returns the end of the chosen runs. */
function chooseFronts(busyEnd: usize): usize {
  const stride = rowStride;
  const fighterBits = held(0, i8x16.splat(i8(FIGHTER_BITS)));
  const lastingBits = held(1, i8x16.splat(i8(~VACATED)));
  let end = chosenRuns;
  for (let run = busyRuns; run < busyEnd; run += 4) {
    const first = load<i32>(run);
    const before: usize = CELLS_AT + first - 16;
    const a = threeHigh(before, stride, 16);
    const b = threeHigh(before, stride, 32);
    const c = threeHigh(before, stride, 48);
    const d = threeHigh(before, stride, 64);
    let contacts = topBits(
      contactsOf(before + 16, threeHigh(before, stride, 0), a, b, fighterBits, lastingBits),
      contactsOf(before + 32, a, b, c, fighterBits, lastingBits),
      contactsOf(before + 48, b, c, d, fighterBits, lastingBits),
      contactsOf(before + 64, c, d, threeHigh(before, stride, 80), fighterBits, lastingBits),
    );
    if (depth > 1) {
      for (let x = 0; x < 64; x += 16) contacts |= u64(i8x16.bitmask(stackedContactsOf(first + x))) << x;
    }
    end = chooseRun(end, first, bitsAt(pendingBits, first) & contacts & ~bitsAt(edgeBits, first));
  }
  return end;
}

function isEnemy(cell: i32, enemyBits: i32): bool {
  return (cellByte(cell) & enemyBits) != 0;
}

/** Twice the offset to the enemy that any fighter hits, plus 1 if it is aside; 0 if there is none. */
function generalAim(cell: i32): i32 {
  const enemyBits = FIGHTER_BITS & ~cellByte(cell);
  const row = planRow(cellByte(cell));
  const wanted = gradientCourse(cell, row);
  const stacked = stairs(cell, wanted);
  if (isEnemy(stacked, enemyBits)) return 2 * (stacked - cell);
  const course = flatCourse(cell, row, wanted);
  for (let attempt = 0; attempt < rowWord(row, ROW_ATTACK_TRIES); attempt++) {
    const target = candidate(cell, course, attempt);
    if (isEnemy(target, enemyBits)) return 2 * (target - cell) + i32(attempt > 0);
  }
  return 0;
}

function enemyOr(cell: i32, enemyBits: i32, offsets: usize, attempt: i32, otherwise: i32): i32 {
  const offset = offsetAt(offsets, attempt);
  return select(offset, otherwise, isEnemy(cell + offset, enemyBits));
}

/** Twice the offset to the enemy that a fighter on a flat course hits, plus 1 if it is aside; 0 or 1 if none. */
function flatAim(cell: i32, fighter: i32, offsets: usize): i32 {
  const enemyBits = FIGHTER_BITS & ~fighter;
  let offset = 0;
  if (offsetAt(offsets, 3)) {
    offset = enemyOr(cell, enemyBits, offsets, 5, enemyOr(cell, enemyBits, offsets, 6, 0));
    offset = enemyOr(cell, enemyBits, offsets, 3, enemyOr(cell, enemyBits, offsets, 4, offset));
  }
  offset = enemyOr(cell, enemyBits, offsets, 1, enemyOr(cell, enemyBits, offsets, 2, offset));
  const ahead = offsetAt(offsets, 0);
  return select(2 * ahead, 2 * offset + 1, isEnemy(cell + ahead, enemyBits));
}

/** Appends a fighter and its aim to the blows, which end at `end`, if it has an enemy. Returns their new end. */
function addAim(end: usize, cell: i32, aim: i32): usize {
  store<i32>(end, cell);
  store<i32>(end, aim, BLOW_AIM);
  return end + select(BLOW_BYTES, 0, aim >> 1 != 0);
}

/** Aims for the queued fighters, none of which is on an edge. Returns the end of the blows. */
function aimBlows(queueEnd: usize): usize {
  let end = blows;
  for (let at = queue; at < queueEnd; at += 4) {
    const cell = load<i32>(at);
    const fighter = cellByte(cell);
    const offsets = offsetsOf(cell, fighter, TEAM_ATTACK_TABLE);
    end = addAim(end, cell, offsetAt(offsets, 0) ? flatAim(cell, fighter, offsets) : generalAim(cell));
  }
  return end;
}

/** Turns each aim into a blow and takes its damage. The fighters that aimed are no longer pending. */
function dealDamage(end: usize): void {
  for (let blow = blows; blow < end; blow += BLOW_BYTES) {
    const cell = load<i32>(blow);
    const aim = load<i32>(blow, BLOW_AIM);
    clearBit(pendingBits, cell, 1);
    let victim = cell + (aim >> 1);
    let attacker = cellByte(cell);
    const damages = ROW_DAMAGE_AHEAD + (aim & 1) * (ROW_DAMAGE_ASIDE - ROW_DAMAGE_AHEAD);
    let damage = rowWord(planRow(attacker), damages + (cellByte(victim) & TEAM_BITS));
    if (damage < 0) {
      attacker = cellByte(victim);
      victim = cell;
      damage = -damage;
    }
    store<i32>(blow, victim);
    store<i32>(blow, BEATEN | ((dice(cell) >> 16) & BID_DICE) | attacker, BLOW_BID);
    const at = wounds + (victim << 1);
    const wound = i32(load<u16>(at)) + damage;
    store<u16>(at, select(BEATEN, wound, wound > WORST_WOUND));
  }
}

function woundAddress(blow: usize): usize {
  return wounds + (load<i32>(blow) << 1);
}

function addGain(fighter: i32, gain: i32): void {
  const at = planRow(fighter) + ROW_GAIN * 4;
  store<i32>(at, load<i32>(at) + gain);
}

/** Marks the wounded, takes the bids for the beaten, and hands those over. */
function settleBlows(end: usize): void {
  let fatalEnd = queue;
  for (let blow = blows; blow < end; blow += BLOW_BYTES) {
    const wound: i32 = load<u16>(woundAddress(blow));
    if (wound == 0) continue;
    setBit(foundBits, load<i32>(blow));
    if (wound < BEATEN) continue;
    store<u16>(woundAddress(blow), max(wound, i32(load<u16>(blow, BLOW_BID))));
    store<i32>(fatalEnd, load<i32>(blow));
    fatalEnd += 4;
  }
  for (let at = queue; at < fatalEnd; at += 4) {
    const victim = load<i32>(at);
    const bid: i32 = load<u16>(woundAddress(at));
    if (bid < BEATEN) continue;
    addGain(cellByte(victim), -1);
    addGain(bid & FIGHTER_BITS, 1);
    setCellByte(victim, bid & FIGHTER_BITS);
    store<u16>(woundAddress(at), planWord(PLAN_NEW_WOUND));
    clearBit(foundBits, victim, i32(planWord(PLAN_NEW_WOUND) == 0));
  }
}

export function exchangeBlows(busyEnd: usize): void {
  let end = aimBlows(queueChosen(chooseFronts(busyEnd)));
  for (let at = queue, edgesEnd = queueEdges(busyEnd); at < edgesEnd; at += 4) {
    end = addAim(end, load<i32>(at), generalAim(load<i32>(at)));
  }
  dealDamage(end);
  settleBlows(end);
}
