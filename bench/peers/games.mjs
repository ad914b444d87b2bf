// The games and the input that the libraries are measured with. A game is { setup, step, read }.

export const TICKS_PER_SECOND = 60;
export const TICK_MS = 1000 / TICKS_PER_SECOND;
const TICKS_PER_CHANGE = TICKS_PER_SECOND / 5;

/** A player's buttons, from 0 to 15, which change five times a second and out of step with the other's. */
export function buttonsAt(player, tick) {
  return (Math.floor((tick + player * 5) / TICKS_PER_CHANGE) * 7 + player * 3) & 15;
}

/** 256 bytes, of which every word depends on all input so far. The first counts the rounds. */
export const words = {
  setup: () => ({ words: new Int32Array(64) }),
  step({ words }, first, second) {
    words[0]++;
    for (let i = 1; i < words.length; i++) {
      words[i] = (Math.imul(words[i], 31) + words[i - 1] + (i & 1 ? first : second)) | 0;
    }
  },
  read: ({ words }) => ({ round: words[0], sample: words[63] }),
};

/** So many plain objects, which all move in every round. */
export const entities = (count) => ({
  setup: () => ({
    round: 0,
    units: Array.from({ length: count }, (_, id) => ({
      id,
      x: id / 2,
      y: id / 4,
      vx: 0.5,
      vy: -0.5,
      hp: 100,
    })),
  }),
  step(state, first, second) {
    state.round++;
    for (const unit of state.units) {
      const buttons = unit.id & 1 ? first : second;
      unit.vx = unit.vx * 0.9 + (buttons & 3) - 1.5;
      unit.vy = unit.vy * 0.9 + (buttons >> 2) - 1.5;
      unit.x += unit.vx;
      unit.y += unit.vy;
    }
  },
  read: ({ round, units }) => ({ round, sample: units[0].x + units[1].y }),
});
