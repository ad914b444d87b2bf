// The healing of a sweep. Only fighters that have not acted and are on or beside a wound are looked at.

import { ROW_DEFENSE_TRIES, ROW_HEAL_AHEAD, ROW_HEAL_ASIDE, ROW_REGENERATE } from "../plan-layout";
import { cellByte, edgeBits, lureBits, pendingBits, planRow, rowWord, wounds } from "./board";
import {
  bitsAround,
  bitsAt,
  isLeftwards,
  lastSegment,
  nextBit,
  rowAfter,
  rowCount,
  SEGMENT_CELLS,
  segmentMask,
} from "./segments";
import { candidate, flatCourse, gradientCourse, offsetAt, offsetsOf } from "./steering";

function woundOf(cell: i32): i32 {
  return load<u16>(wounds + (cell << 1));
}

function mend(cell: i32, amount: i32): void {
  store<u16>(wounds + (cell << 1), max(0, woundOf(cell) - amount));
}

function isWoundedAlly(cell: i32, fighter: i32): bool {
  return select(woundOf(cell), 0, cellByte(cell) == fighter) != 0;
}

/** `heal` of the plain backend, for any fighter. */
function generalHeal(cell: i32, fighter: i32, row: usize): void {
  const course = flatCourse(cell, row, gradientCourse(cell, row));
  for (let attempt = 0; attempt < rowWord(row, ROW_DEFENSE_TRIES); attempt++) {
    const ally = candidate(cell, course, attempt);
    if (!isWoundedAlly(ally, fighter)) continue;
    mend(ally, rowWord(row, attempt == 0 ? ROW_HEAL_AHEAD : ROW_HEAL_ASIDE));
    return;
  }
  mend(cell, rowWord(row, ROW_REGENERATE));
}

function heal(cell: i32): void {
  const fighter = cellByte(cell);
  const row = planRow(fighter);
  const offsets = offsetsOf(cell, row, ROW_DEFENSE_TRIES);
  const ahead = cell + offsetAt(offsets, 0);
  if (ahead == cell) {
    generalHeal(cell, fighter, row);
    return;
  }
  let patient = cell;
  let amount = rowWord(row, ROW_REGENERATE);
  for (let attempt = rowWord(row, ROW_DEFENSE_TRIES) - 1; attempt > 0; attempt--) {
    const aside = cell + offsetAt(offsets, attempt);
    const needy = isWoundedAlly(aside, fighter);
    patient = select(aside, patient, needy);
    amount = select(rowWord(row, ROW_HEAL_ASIDE), amount, needy);
  }
  const needy = isWoundedAlly(ahead, fighter);
  mend(select(ahead, patient, needy), select(rowWord(row, ROW_HEAL_AHEAD), amount, needy));
}

function healRows(leftwards: bool): void {
  const last = lastSegment();
  for (let done = 0, rows = rowCount(); done < rows; done++) {
    const start = rowAfter(done);
    for (let along = 0; along <= last; along += SEGMENT_CELLS) {
      const x = leftwards ? last - along : along;
      const first = start + x;
      const pending = bitsAt(pendingBits, first) & segmentMask(x);
      if (!pending) continue;
      let todo = pending & (bitsAround(lureBits, first) | bitsAt(edgeBits, first));
      while (todo) {
        const at = nextBit(todo, leftwards);
        todo ^= (1 as u64) << at;
        inline.always(heal(first + at));
      }
    }
  }
}

export function mendWounds(): void {
  if (isLeftwards()) inline.always(healRows(true));
  else inline.always(healRows(false));
}
