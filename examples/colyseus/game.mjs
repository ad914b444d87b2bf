// A game of a user's own: the first to take `goal` steps wins. The server needs this file only to arbitrate it.
import { defineGame } from "liquid-lockstep/engine";

export default defineGame({
  id: "race@1",
  roundsPerSecond: 30,
  setup: (setup) => ({ goal: setup?.goal ?? 10, steps: {} }),
  step(state, { players, end }) {
    for (const { id, actions } of players) state.steps[id] = (state.steps[id] ?? 0) + actions.length;
    const winners = players.map(({ id }) => id).filter((id) => state.steps[id] >= state.goal);
    if (winners.length > 0) end({ winners });
  },
});
