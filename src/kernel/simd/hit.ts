// The blows of a sweep. Only fighters that stayed and touch an enemy are looked at.

import { TEAM_BITS, VACATED, WALL, WORST_WOUND } from "../cell-bits";
import {
  PLAN_NEW_WOUND,
  ROW_ATTACK_TRIES,
  ROW_DAMAGE_AHEAD,
  ROW_DAMAGE_ASIDE,
  ROW_GAIN,
} from "../plan-layout";
import {
  cellByte,
  cellVector,
  depth,
  edgeBits,
  pendingBits,
  planRow,
  planWord,
  rowStride,
  rowWord,
  setCellByte,
  wounds,
} from "./board";
import {
  bitsAt,
  isLeftwards,
  lastSegment,
  nextBit,
  rowAfter,
  rowCount,
  SEGMENT_CELLS,
  segmentMask,
  setBitsAt,
} from "./segments";
import { candidate, flatCourse, gradientCourse, layerOffset, offsetAt, offsetsOf, stairs } from "./steering";

const MISSED = 0;
const STRUCK = 1;
const CONVERTED = 2;

function threeAbreast(cell: i32): v128 {
  return v128.or(v128.or(cellVector(cell - 1), cellVector(cell)), cellVector(cell + 1));
}

/** Which of 16 fighters touch an enemy; cell-bits.ts says why an OR finds them. */
function contactsOf16(cell: i32, above: i32, below: i32): u64 {
  let around = v128.or(
    v128.or(threeAbreast(cell - rowStride), threeAbreast(cell)),
    threeAbreast(cell + rowStride),
  );
  if (above | below) around = v128.or(around, v128.or(cellVector(cell + above), cellVector(cell + below)));
  const fighterBits = i8x16.splat(i8(~(WALL | VACATED)));
  return i8x16.bitmask(i8x16.gt_s(v128.and(around, fighterBits), cellVector(cell)));
}

function contacts(first: i32): u64 {
  const above = depth > 1 ? layerOffset(first, -1) : 0;
  const below = depth > 1 ? layerOffset(first, 1) : 0;
  return (
    inline.always(contactsOf16(first, above, below)) |
    (inline.always(contactsOf16(first + 16, above, below)) << 16) |
    (inline.always(contactsOf16(first + 32, above, below)) << 32) |
    bitsAt(edgeBits, first)
  );
}

function addGain(fighter: i32, gain: i32): void {
  const at = planRow(fighter) + ROW_GAIN * 4;
  store<i32>(at, load<i32>(at) + gain);
}

function injure(victim: i32, attacker: i32, damage: i32): i32 {
  const at = wounds + (victim << 1);
  const wound = i32(load<u16>(at)) + damage;
  if (wound <= WORST_WOUND) {
    store<u16>(at, wound);
    return STRUCK;
  }
  addGain(cellByte(victim), -1);
  addGain(cellByte(attacker), 1);
  setCellByte(victim, cellByte(attacker));
  store<u16>(at, planWord(PLAN_NEW_WOUND));
  return CONVERTED;
}

function isEnemy(other: i32, fighter: i32): bool {
  return (other & ~fighter & ~(WALL | VACATED)) != 0;
}

function strike(cell: i32, target: i32, row: usize, ahead: bool): i32 {
  const damage = rowWord(
    row,
    select(ROW_DAMAGE_AHEAD, ROW_DAMAGE_ASIDE, ahead) + (cellByte(target) & TEAM_BITS),
  );
  return damage >= 0 ? injure(target, cell, damage) : injure(cell, target, -damage);
}

/** `hit` of the plain backend, for any fighter. */
function generalHit(cell: i32, fighter: i32, row: usize): i32 {
  const wanted = gradientCourse(cell, row);
  const stacked = stairs(cell, wanted);
  if (isEnemy(cellByte(stacked), fighter)) return strike(cell, stacked, row, true);
  const course = flatCourse(cell, row, wanted);
  for (let attempt = 0; attempt < rowWord(row, ROW_ATTACK_TRIES); attempt++) {
    const target = candidate(cell, course, attempt);
    if (isEnemy(cellByte(target), fighter)) return strike(cell, target, row, attempt == 0);
  }
  return MISSED;
}

function enemyOr(cell: i32, fighter: i32, offsets: usize, attempt: i32, otherwise: i32): i32 {
  const offset = offsetAt(offsets, attempt);
  return select(offset, otherwise, isEnemy(cellByte(cell + offset), fighter));
}

function hit(cell: i32): i32 {
  const fighter = cellByte(cell);
  const row = planRow(fighter);
  const offsets = offsetsOf(cell, row, ROW_ATTACK_TRIES);
  if (offsetAt(offsets, 0) == 0) return generalHit(cell, fighter, row);
  let offset = 0;
  if (offsetAt(offsets, 3))
    for (let attempt = 6; attempt >= 3; attempt--) offset = enemyOr(cell, fighter, offsets, attempt, offset);
  offset = enemyOr(cell, fighter, offsets, 2, offset);
  offset = enemyOr(cell, fighter, offsets, 1, offset);
  offset = enemyOr(cell, fighter, offsets, 0, offset);
  return offset ? strike(cell, cell + offset, row, offset == offsetAt(offsets, 0)) : MISSED;
}

function hitRows(leftwards: bool): void {
  const last = lastSegment();
  for (let done = 0, rows = rowCount(); done < rows; done++) {
    const start = rowAfter(done);
    for (let along = 0; along <= last; along += SEGMENT_CELLS) {
      const x = leftwards ? last - along : along;
      const first = start + x;
      let all = bitsAt(pendingBits, first);
      const pending = all & segmentMask(x);
      if (!pending) continue;
      let todo = pending & inline.always(contacts(first));
      if (!todo) continue;
      do {
        const at = nextBit(todo, leftwards);
        const bit = (1 as u64) << at;
        todo ^= bit;
        const outcome = inline.always(hit(first + at));
        all ^= u64(outcome != MISSED) << at;
        // A fighter that changes sides gives its neighbours an enemy.
        if (outcome == CONVERTED) todo = pending & (leftwards ? bit - 1 : -bit << 1) & contacts(first);
      } while (todo);
      setBitsAt(pendingBits, first, all);
    }
  }
}

export function hitEnemies(): void {
  if (isLeftwards()) inline.always(hitRows(true));
  else inline.always(hitRows(false));
}
