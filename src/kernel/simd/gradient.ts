// The gradients of four teams at a time: ../plain/gradient.ts.

import { TAG_MASK, UNKNOWN_WORD } from "../gradient-word";
import { PLAN_AGES } from "../plan-layout";
import { PLAN_AT } from "../wasm/memory-map";
import { backwards, forwards, gradients, zoneCount } from "./board";

const ZONE_BYTES = 16;

function groupStart(group: i32): usize {
  return gradients + group * zoneCount * ZONE_BYTES;
}

export function age(group: i32): void {
  const ages = v128.load(PLAN_AT + PLAN_AGES * 4);
  const unknown = i32x4.splat(UNKNOWN_WORD);
  for (let at = groupStart(group), end = groupStart(group + 1); at < end; at += ZONE_BYTES) {
    v128.store(at, i32x4.min_u(i32x4.add(v128.load(at), ages), unknown));
  }
}

export function relax(group: i32, backward: bool): void {
  const start = groupStart(group);
  const distance = i32x4.splat(~TAG_MASK);
  let at = backward ? backwards : forwards;
  let zones = load<i32>(at);
  for (at += 4; zones > 0; zones--) {
    const here = start + load<u32>(at);
    const end = at + 8 + (load<u32>(at, 4) << 3);
    let best = v128.load(here);
    at += 8;
    do {
      const there = v128.and(v128.load(start + load<u32>(at)), distance);
      best = i32x4.min_s(best, i32x4.add(there, v128.load32_splat(at, 4)));
      at += 8;
    } while (at < end);
    v128.store(here, best);
  }
}
