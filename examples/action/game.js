// Comets: catch the star, and knock the others out of the ring. These rules are all that peers share.
import { defineGame } from "liquid-lockstep/engine";
import { atan2, cos, hypot, sin } from "liquid-lockstep/math";

export const [RING, SIZE] = [270, 15];
const polar = (angle, length) => ({ x: cos(angle) * length, y: sin(angle) * length });
const somewhere = (random) => polar(random.float() * 2 * Math.PI, random.int(RING - 40));
const push = (comet, { x, y }) => Object.assign(comet, { vx: comet.vx + x, vy: comet.vy + y });
const fresh = (random) => ({ ...somewhere(random), vx: 0, vy: 0, cooling: 0 });
export const bumpersAt = (round) =>
  [0, 2, 4].map((i) => polar(round / 70 + i, 150 + 70 * sin(round / 45 + i)));

export const comets = defineGame({
  id: "comets@1",
  roundsPerSecond: 30,
  checkInput: ({ x, y }) => [x, y].every((axis) => [-1, 0, 1].includes(axis)),
  setup: (_, { random }) => ({ comets: new Map(), star: somewhere(random), hue: 190 }),
  step(state, { round, players, joined, left, random, emit }) {
    for (const id of joined) state.comets.set(id, { ...fresh(random), score: 0, hue: (state.hue += 137) });
    for (const id of left) state.comets.delete(id);
    const obstacles = [...bumpersAt(round), ...state.comets.values()];
    for (const { id, input, actions } of players) {
      const me = state.comets.get(id);
      if (input?.x || input?.y) push(me, polar(atan2(input.y, input.x), 0.7));
      if (me.cooling > 0) me.cooling--;
      else if (actions.includes("dash")) push(me, polar(atan2(me.vy, me.vx), 12)).cooling = 40;
      for (const it of obstacles.filter((it) => it !== me && hypot(me.x - it.x, me.y - it.y) < 2 * SIZE)) {
        push(me, polar(atan2(me.y - it.y, me.x - it.x), 5 + hypot(it.vx ?? 8, it.vy ?? 0) / 2));
      }
    }
    for (const me of state.comets.values()) {
      Object.assign(me, { x: me.x + me.vx, y: me.y + me.vy, vx: me.vx * 0.93, vy: me.vy * 0.93 });
      const [caught, fell] = [hypot(me.x - state.star.x, me.y - state.star.y) < 28, hypot(me.x, me.y) > RING];
      if (caught || fell) emit({ x: me.x, y: me.y, hue: caught ? 50 : me.hue });
      if (caught) [me.score, state.star] = [me.score + 1, somewhere(random)];
      else if (fell) Object.assign(me, fresh(random), { score: Math.max(0, me.score - 2) });
    }
  },
});
