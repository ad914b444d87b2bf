// The blows of a sweep: those of ../plain/fight.ts, for the fighters that stayed and touch an enemy.

import { BEATEN, BID_DICE, FIGHTER_BITS, TEAM_BITS, VACATED, WORST_WOUND } from "../cell-bits";
import {
  MARK_EDGE,
  PLAN_NEW_WOUND,
  ROW_ATTACK_TRIES,
  ROW_DAMAGE_AHEAD,
  ROW_DAMAGE_ASIDE,
  ROW_GAIN,
} from "../plan-layout";
import { BLOW_BYTES, CELLS_AT } from "../wasm/memory-map";
import { bitsAt, chooseRun, clearBit, queueChosen, setBit, topBits } from "./bits";
import {
  blows,
  busyRuns,
  cellByte,
  cellVector,
  chosenRuns,
  depth,
  edgeBits,
  foundBits,
  marks,
  pendingBits,
  planRow,
  planWord,
  queue,
  rowStride,
  rowWord,
  setCellByte,
  wounds,
  xPolarity,
  yPolarity,
} from "./board";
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

// A blow is the cell that it falls on, then its damage and its bid in 16 bits each.
const BLOW_DAMAGE = 4;
const BLOW_BID = 6;

function threeHigh(cell: i32, stride: i32): v128 {
  return v128.or(v128.or(cellVector(cell - stride), cellVector(cell)), cellVector(cell + stride));
}

/** Which of 16 fighters touch an enemy; cell-bits.ts says why an OR finds them. Frees the vacated cells too. */
function contactsOf(cell: i32, before: v128, middle: v128, after: v128): v128 {
  const left = i8x16.shuffle(before, middle, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
  const right = i8x16.shuffle(middle, after, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
  const own = v128.and(cellVector(cell), i8x16.splat(i8(~VACATED)));
  v128.store(cell, own, CELLS_AT);
  return i8x16.gt_s(v128.and(v128.or(v128.or(left, right), middle), i8x16.splat(i8(FIGHTER_BITS))), own);
}

/** Which of 16 fighters have an enemy above or below them. */
function stackedContactsOf(cell: i32): v128 {
  const stacked = v128.or(cellVector(cell + layerOffset(cell, -1)), cellVector(cell + layerOffset(cell, 1)));
  const own = cellVector(cell);
  return i8x16.gt_s(v128.and(v128.or(stacked, own), i8x16.splat(i8(FIGHTER_BITS))), own);
}

/** Chooses the pending fighters that touch an enemy or an edge. Returns the end of the chosen runs. */
function chooseFronts(busyEnd: usize): usize {
  const stride = rowStride;
  let end = chosenRuns;
  for (let run = busyRuns; run < busyEnd; run += 4) {
    const first = load<i32>(run);
    const a = threeHigh(first, stride);
    const b = threeHigh(first + 16, stride);
    const c = threeHigh(first + 32, stride);
    const d = threeHigh(first + 48, stride);
    let contacts = topBits(
      contactsOf(first, threeHigh(first - 16, stride), a, b),
      contactsOf(first + 16, a, b, c),
      contactsOf(first + 32, b, c, d),
      contactsOf(first + 48, c, d, threeHigh(first + 64, stride)),
    );
    if (depth > 1) {
      for (let x = 0; x < 64; x += 16) contacts |= u64(i8x16.bitmask(stackedContactsOf(first + x))) << x;
    }
    end = chooseRun(end, first, bitsAt(pendingBits, first) & (contacts | bitsAt(edgeBits, first)));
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

/** Aims the queued fighters' blows, and takes those that have one off the pending ones. Returns the blows' end. */
function aimBlows(queueEnd: usize): usize {
  let end = blows;
  for (let at = queue; at < queueEnd; at += 4) {
    const cell = load<i32>(at);
    const fighter = cellByte(cell);
    const offsets = offsetsOf(cell, fighter, TEAM_ATTACK_TABLE);
    const ahead = offsetAt(offsets, 0);
    let offset = 0;
    let damages: i32;
    if (ahead == 0 || ((xPolarity | yPolarity) != 0 && (load<u8>(marks + cell) & MARK_EDGE) != 0)) {
      const aim = generalAim(cell);
      offset = aim >> 1;
      damages = aim & 1 ? ROW_DAMAGE_ASIDE : ROW_DAMAGE_AHEAD;
    } else {
      const enemyBits = FIGHTER_BITS & ~fighter;
      if (offsetAt(offsets, 3)) {
        offset = enemyOr(cell, enemyBits, offsets, 5, enemyOr(cell, enemyBits, offsets, 6, 0));
        offset = enemyOr(cell, enemyBits, offsets, 3, enemyOr(cell, enemyBits, offsets, 4, offset));
      }
      offset = enemyOr(cell, enemyBits, offsets, 1, enemyOr(cell, enemyBits, offsets, 2, offset));
      offset = select(ahead, offset, isEnemy(cell + ahead, enemyBits));
      damages = select(ROW_DAMAGE_AHEAD, ROW_DAMAGE_ASIDE, offset == ahead);
    }
    const other = cellByte(cell + offset);
    const damage = rowWord(planRow(fighter), damages + (other & TEAM_BITS));
    const bid = BEATEN | ((dice(cell) >> 16) & BID_DICE);
    if (damage >= 0) {
      store<i32>(end, cell + offset);
      store<i32>(end, damage | ((bid | fighter) << 16), BLOW_DAMAGE);
    } else {
      store<i32>(end, cell);
      store<i32>(end, -damage | ((bid | other) << 16), BLOW_DAMAGE);
    }
    const struck = i32(offset != 0);
    end += struck * BLOW_BYTES;
    clearBit(pendingBits, cell, struck);
  }
  return end;
}

function woundAddress(blow: usize): usize {
  return wounds + (load<i32>(blow) << 1);
}

function addGain(fighter: i32, gain: i32): void {
  const at = planRow(fighter) + ROW_GAIN * 4;
  store<i32>(at, load<i32>(at) + gain);
}

function landBlows(end: usize): void {
  for (let blow = blows; blow < end; blow += BLOW_BYTES) {
    const wound = i32(load<u16>(woundAddress(blow))) + i32(load<u16>(blow, BLOW_DAMAGE));
    store<u16>(woundAddress(blow), select(BEATEN, wound, wound > WORST_WOUND));
  }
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
  landBlows(aimBlows(queueChosen(chooseFronts(busyEnd))));
}
