// The gradients of four teams at a time: ../plain/gradient.ts.

import { TAG_MASK, UNKNOWN_WORD } from "../gradient-word";
import { PLAN_AGES } from "../plan-layout";
import { LINKS_PER_RECORD, PLAN_AT, RECORD_WORDS, ZONE_BYTES } from "../wasm/memory-map";
import { backwards, forwards, gradients, zoneCount } from "./board";
import { held } from "./constants";

function groupStart(group: i32): usize {
  return gradients + group * zoneCount * ZONE_BYTES;
}

export function age(group: i32): void {
  const ages = v128.load(PLAN_AT + PLAN_AGES * 4);
  const unknown = held(0, i32x4.splat(UNKNOWN_WORD));
  for (let at = groupStart(group), end = groupStart(group + 1); at < end; at += ZONE_BYTES) {
    v128.store(at, i32x4.min_u(i32x4.add(v128.load(at), ages), unknown));
  }
}

/** The way through one link of a record; ../wasm/schedule.ts gives the layout. */
function through(start: usize, record: usize, slot: i32, distance: v128): v128 {
  const link = record + slot * 4;
  const there = v128.and(v128.load(start + load<u32>(link, 4)), distance);
  return i32x4.add(there, v128.load32_splat(link, 4 + LINKS_PER_RECORD * 4));
}

function relaxRecord(start: usize, record: usize, distance: v128): void {
  const here = start + load<u32>(record);
  const first = i32x4.min_s(through(start, record, 0, distance), through(start, record, 1, distance));
  const second = i32x4.min_s(through(start, record, 2, distance), through(start, record, 3, distance));
  v128.store(here, i32x4.min_s(v128.load(here), i32x4.min_s(first, second)));
}

/** Takes all groups in one pass, so that the schedule is read once and their chains of results overlap. */
export function relax(groups: i32, backward: bool): void {
  const first = groupStart(0);
  const second = groupStart(1);
  const third = groupStart(2);
  const distance = held(0, i32x4.splat(~TAG_MASK));
  const schedule = backward ? backwards : forwards;
  const end = schedule + 4 + load<u32>(schedule) * RECORD_WORDS * 4;
  for (let record = schedule + 4; record < end; record += RECORD_WORDS * 4) {
    relaxRecord(first, record, distance);
    if (groups == 1) continue;
    relaxRecord(second, record, distance);
    if (groups > 2) relaxRecord(third, record, distance);
  }
}
