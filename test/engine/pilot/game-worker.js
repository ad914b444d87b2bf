// The worker's script for the game of the pilot's tests.
import { isMainThread } from "node:worker_threads";
import { defineGame, serveGame } from "../../../dist/engine/index.js";

const sum = {
  create: () => Int32Array.of(0),
  save: (world) => new Uint8Array(world.slice().buffer),
  load: (_, bytes) => new Int32Array(bytes.slice().buffer),
  view: (world) => world[0],
};

export const served = defineGame({
  id: "served@1",
  roundsPerSecond: 50,
  parts: { sum },
  setup: () => ({ at: new Map() }),
  step(state, { players, random, parts, emit }) {
    for (const { id, input, actions } of players) {
      state.at.set(id, (state.at.get(id) ?? 0) + (input ?? 0) * random.float());
      if (actions.includes("fail")) throw new RangeError("asked to fail");
      for (const action of actions) emit({ action, sum: ++parts.sum[0] });
    }
  },
});

// A test runner may load this on a thread of its own.
if (!isMainThread && process.argv.includes("serve")) serveGame(served);
