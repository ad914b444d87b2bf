// A game whose actions can make it misbehave, on the arbiter's thread alone.
import { workerData } from "node:worker_threads";
import { defineGame } from "../../../dist/engine/index.js";

const judged = workerData?.vitals !== undefined;
const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

const MISDEEDS = {
  throw() {
    throw new Error("no such card");
  },
  hang() {
    for (;;) sleep(1);
  },
  exit: () => process.exit(3),
};

export default defineGame({
  id: "duel@1",
  roundsPerSecond: 50,
  setup: (setup) => ({ shots: 0, goal: setup?.goal ?? 1e9, costMs: setup?.costMs ?? 0 }),
  step(state, { players, end }) {
    if (judged && state.costMs > 0) sleep(state.costMs);
    for (const { id, actions } of players) {
      for (const action of actions) {
        if (judged) MISDEEDS[action]?.();
        if (++state.shots === state.goal) end({ winners: [id] });
      }
    }
  },
});
