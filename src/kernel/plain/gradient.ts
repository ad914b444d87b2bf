import { LANES, TAG_MASK, UNKNOWN_WORD } from "../gradient-word.js";
import { PLAN_AGES } from "../plan-layout.js";
import { laneStart, type State } from "../state/state.js";

/** Lengthens every distance of each lane by its age, up to "unknown". */
export function age({ board, gradients }: State, plan: Int32Array, group: number): void {
  for (let lane = 0; lane < LANES; lane++) {
    const added = plan[PLAN_AGES + lane];
    if (added === 0) continue;
    const start = laneStart(board, group * LANES + lane);
    const end = start + board.zones.count * LANES;
    for (let at = start; at < end; at += LANES) gradients[at] = Math.min(gradients[at] + added, UNKNOWN_WORD);
  }
}

/** One pass over the zones, in which each takes the shortest way through those already passed. */
export function relax({ board, gradients }: State, group: number, backwards: boolean): void {
  const { count } = board.zones;
  const { bounds, ends, words } = board.links;
  const start = laneStart(board, group * LANES);
  for (let step = 0; step < count; step++) {
    const zone = backwards ? count - 1 - step : step;
    const list = backwards ? 2 * zone + 1 : 2 * zone;
    const here = start + zone * LANES;
    for (let link = bounds[list]; link < bounds[list + 1]; link++) {
      const there = start + ends[link] * LANES;
      for (let lane = 0; lane < LANES; lane++) {
        const word = ((gradients[there + lane] & ~TAG_MASK) + words[link]) | 0;
        if (word < gradients[here + lane]) gradients[here + lane] = word;
      }
    }
  }
}
