// The healing of a sweep: that of ../plain/fight.ts, for the fighters that have not acted and are near a wound.
// The wounded are noted first, so healing at once gives what choosing first and healing later does.

import { NOTED } from "../cell-bits";
import {
  PLAN_ACTING,
  PLAN_RESTING,
  ROW_DEFENSE_TRIES,
  ROW_HEAL_AHEAD,
  ROW_HEAL_ASIDE,
  ROW_REGENERATE,
} from "../plan-layout";
import {
  cellByte,
  edgeActors,
  pendingBits,
  planRow,
  planWord,
  rowStride,
  rowWord,
  setStripAt,
  stripAt,
  strips,
  visitFlags,
  woundAddress,
  woundedStrips,
  woundFlags,
} from "./board";
import { candidate, edgeActorsEnd, edgeCell, flatCourse, gradientCourse } from "./edges";
import { ALL_LANES, flagAround, flagIfAny, stripBits, takeFlagged } from "./planes";
import { batchEnd, ENTRY_BYTES, placeAt, queueLanes, wishAt } from "./queue";
import { coursesOf, headingsOf } from "./steering";
import { woundsOf } from "./survey";
import {
  CURES_AT,
  DEFENSE_TRIES_AT,
  every,
  isZero,
  lanesOf,
  lookUp,
  OFFSETS_AT,
  REGENERATE_HIGH_AT,
  REGENERATE_LOW_AT,
} from "./tables";
import { candidatesOf, countTries, teamsOf } from "./teams";
import { CHOICE_ASIDE, choiceOf, rowAt, waysTo } from "./ways";

/** Notes the wounded in the listed strips, keeps the flags of those that have any, and flags all round them. */
function noteWounded(end: usize): void {
  for (let at = woundedStrips; at < end; at += 4) {
    const first = load<i32>(at);
    const healthy = isZero(woundsOf(first));
    const wounded = i8x16.bitmask(healthy) ^ ALL_LANES;
    setStripAt(first, v128.or(stripAt(first), v128.andnot(every(NOTED), healthy)));
    flagIfAny(woundFlags, first, wounded);
    flagAround(visitFlags, first, wounded);
  }
}

function clearNotes(end: usize): void {
  for (let at = woundedStrips; at < end; at += 4) {
    setStripAt(load<i32>(at), v128.andnot(stripAt(load<i32>(at)), every(NOTED)));
  }
}

/** Heals the fighters of a strip, given their teams; or 0 for those that do not regenerate. */
function regenerate(first: i32, teams: v128): void {
  const low = lookUp(REGENERATE_LOW_AT, teams);
  const high = lookUp(REGENERATE_HIGH_AT, teams);
  const left = i8x16.shuffle(low, high, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
  const right = i8x16.shuffle(low, high, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
  const at = woundAddress(first);
  v128.store(at, i16x8.sub_sat_u(v128.load(at), left));
  v128.store(at, i16x8.sub_sat_u(v128.load(at, 16), right), 16);
}

/** Lets the pending fighters of the listed strips from `at` on heal, as many as the queue takes. Returns where it stopped. */
function healInStrips(at: usize, listEnd: usize): usize {
  const last = batchEnd(at, listEnd);
  const base = load<i32>(at);
  let end: usize = 0;
  do {
    const first = load<i32>(at);
    const pending = stripBits(pendingBits, first);
    if (!pending) continue;
    const teams = teamsOf(stripAt(first));
    const courses = coursesOf(first, pending, headingsOf(first, teams));
    const candidates = candidatesOf(DEFENSE_TRIES_AT, teams, courses);
    const wounded = waysTo<u32>(rowAt(first), rowStride, v128.or(stripAt(first), every(NOTED)));
    const patients = v128.and(wounded, candidates);
    const alone = isZero(patients);
    regenerate(first, v128.and(teams, v128.and(alone, lanesOf(pending))));
    end = queueLanes<u32>(end, first - base, pending & ~i8x16.bitmask(alone), courses, patients);
  } while ((at += 4) < last);
  healQueued(base, end);
  return at;
}

function mend(cell: i32, amount: i32): void {
  const at = woundAddress(cell);
  store<u16>(at, max(0, i32(load<u16>(at)) - amount));
}

function healQueued(base: i32, end: usize): void {
  for (let position: usize = 0; position < end; position += ENTRY_BYTES) {
    const choice = choiceOf(wishAt(position));
    const patient = base + placeAt(position) + load<i32>(choice, OFFSETS_AT);
    mend(patient, load<u16>((cellByte(patient) | (choice & CHOICE_ASIDE)) << 1, CURES_AT));
  }
}

function healOnEdges(): void {
  for (let actor = edgeActors; actor < edgeActorsEnd; actor += 4) {
    const edge = load<u32>(actor);
    if (!edge) continue;
    const cell = edgeCell(edge);
    const row = planRow(cellByte(cell));
    const course = flatCourse(edge, gradientCourse(edge));
    let patient = cell;
    let field = ROW_REGENERATE;
    for (let attempt = rowWord(row, ROW_DEFENSE_TRIES) - 1; attempt >= 0; attempt--) {
      const ally = candidate(edge, course, attempt);
      const isNeedy = cellByte(ally) == (cellByte(cell) | NOTED);
      patient = select(ally, patient, isNeedy);
      field = select(select(ROW_HEAL_ASIDE, ROW_HEAL_AHEAD, attempt), field, isNeedy);
    }
    mend(patient, rowWord(row, field));
  }
}

export function healWounds(): void {
  // A fighter that has changed sides still has its action, even if its new team rests.
  countTries(DEFENSE_TRIES_AT, planWord(PLAN_ACTING) | planWord(PLAN_RESTING));
  const woundedEnd = takeFlagged(woundFlags, woundedStrips);
  noteWounded(woundedEnd);
  for (let at = strips, last = takeFlagged(visitFlags, strips); at < last;) at = healInStrips(at, last);
  healOnEdges();
  clearNotes(woundedEnd);
}
