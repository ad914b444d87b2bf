// The healing of a sweep: that of ../plain/fight.ts, for the fighters that have not acted and are near a wound.
// Who is wounded is read from a bit plane, so healing at once gives what choosing first and healing later does.

import { PLAN_NOISE, ROW_DEFENSE_TRIES } from "../plan-layout";
import { bitOf, bitsAbove, bitsAround, bitsAt, chooseRun, queueChosen, queueEdges, setBitsAt } from "./bits";
import {
  blows,
  busyRuns,
  cellByte,
  chosenRuns,
  edgeBits,
  foundBits,
  pendingBits,
  planRow,
  planWord,
  queue,
  rowWord,
  wounds,
  zones,
} from "./board";
import { candidate, flatCourse, gradientCourse, offsetAt, offsetsOf, usualOffsetsOf } from "./steering";
import {
  mostTries,
  TEAM_DEFENSE_TABLE,
  TEAM_HEAL_AHEAD,
  TEAM_HEAL_ASIDE,
  TEAM_REGENERATE,
  teamField,
} from "./teams";

/** Chooses the pending fighters on or beside a wound, but not on an edge. Returns the end of the chosen runs. */
function chooseHealers(busyEnd: usize): usize {
  for (let run = busyRuns; run < busyEnd; run += 4) {
    setBitsAt(foundBits, load<i32>(run), bitsAbove(wounds, load<i32>(run), i16x8.splat(0)));
  }
  let end = chosenRuns;
  for (let run = busyRuns; run < busyEnd; run += 4) {
    const first = load<i32>(run);
    const near = u64(i64x2.extract_lane(bitsAround(foundBits, first), 0)) & ~bitsAt(edgeBits, first);
    end = chooseRun(end, first, bitsAt(pendingBits, first) & near);
  }
  return end;
}

function mend(cell: i32, amount: i32): void {
  const at = wounds + (cell << 1);
  store<u16>(at, max(0, i32(load<u16>(at)) - amount));
}

function mendListed(start: usize, end: usize, field: i32): void {
  for (let at = start; at < end; at += 4) mend(load<i32>(at), teamField(cellByte(load<i32>(at)), field));
}

function isWoundedAlly(cell: i32, fighter: i32): bool {
  return (bitOf(foundBits, cell) & i32(cellByte(cell) == fighter)) != 0;
}

function generalHeal(cell: i32): void {
  const fighter = cellByte(cell);
  const row = planRow(fighter);
  const course = flatCourse(cell, row, gradientCourse(cell, row));
  for (let attempt = 0; attempt < rowWord(row, ROW_DEFENSE_TRIES); attempt++) {
    const ally = candidate(cell, course, attempt);
    if (!isWoundedAlly(ally, fighter)) continue;
    mend(ally, teamField(fighter, attempt == 0 ? TEAM_HEAL_AHEAD : TEAM_HEAL_ASIDE));
    return;
  }
  mend(cell, teamField(fighter, TEAM_REGENERATE));
}

/** The offset to the first wounded ally after the one ahead, or 0. */
function allyAside(cell: i32, fighter: i32, offsets: usize): i32 {
  let offset = 0;
  for (let attempt = rowWord(planRow(fighter), ROW_DEFENSE_TRIES) - 1; attempt > 0; attempt--) {
    offset = select(
      offsetAt(offsets, attempt),
      offset,
      isWoundedAlly(cell + offsetAt(offsets, attempt), fighter),
    );
  }
  return offset;
}

/**
 * Heals for the queued fighters that have a flat course, where all have one try. Returns the
 * end of the others, which stay in the queue.
 */
function healAhead(queueEnd: usize): usize {
  const strips = zones;
  const wounded = foundBits;
  const noise = planWord(PLAN_NOISE);
  // Those that heal an ally list it from the start of the blows' room, and the others list themselves from its
  // middle. In one list, neighbours would often change the same wound in turn, and each would wait for the last.
  const alliesStart = blows;
  const selvesStart = blows + (queueEnd - queue);
  let allies = alliesStart;
  let selves = selvesStart;
  let end = queue;
  for (let at = queue; at < queueEnd; at += 4) {
    const cell = load<i32>(at);
    const fighter = cellByte(cell);
    const ahead = cell + offsetAt(usualOffsetsOf(cell, fighter, TEAM_DEFENSE_TABLE, strips, noise), 0);
    if (ahead == cell) {
      store<i32>(end, cell);
      end += 4;
      continue;
    }
    const needy = select(bitOf(wounded, ahead) << 2, 0, cellByte(ahead) == fighter);
    store<i32>(allies, ahead);
    store<i32>(selves, cell);
    allies += needy;
    selves += needy ^ 4;
  }
  mendListed(alliesStart, allies, TEAM_HEAL_AHEAD);
  mendListed(selvesStart, selves, TEAM_REGENERATE);
  return end;
}

function healQueued(queueEnd: usize): void {
  for (let at = queue; at < queueEnd; at += 4) {
    const cell = load<i32>(at);
    const fighter = cellByte(cell);
    const offsets = offsetsOf(cell, fighter, TEAM_DEFENSE_TABLE);
    const ahead = cell + offsetAt(offsets, 0);
    if (ahead == cell) {
      generalHeal(cell);
      continue;
    }
    let patient = cell;
    let field = TEAM_REGENERATE;
    if (offsetAt(offsets, 1)) {
      patient += allyAside(cell, fighter, offsets);
      field = select(TEAM_REGENERATE, TEAM_HEAL_ASIDE, patient == cell);
    }
    const needy = isWoundedAlly(ahead, fighter);
    mend(select(ahead, patient, needy), teamField(fighter, select(TEAM_HEAL_AHEAD, field, needy)));
  }
}

function healOnEdges(busyEnd: usize): void {
  for (let at = queue, end = queueEdges(busyEnd); at < end; at += 4) generalHeal(load<i32>(at));
}

export function healWounds(busyEnd: usize): void {
  const queueEnd = queueChosen(chooseHealers(busyEnd));
  healQueued(mostTries(ROW_DEFENSE_TRIES) == 1 ? healAhead(queueEnd) : queueEnd);
  healOnEdges(busyEnd);
}
