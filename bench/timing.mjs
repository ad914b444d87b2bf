import { Bench } from "tinybench";
import { createGame } from "../dist/index.js";

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Plays a battle from round 0, joining included. Returns the game and the time of each round, sorted, in ms. */
export async function timeRounds({ level, commandsAt }, rounds, backend = "wasm") {
  const game = await createGame(level, { backend });
  const bench = new Bench({ time: 0, iterations: rounds, warmup: false, retainSamples: true, throws: true });
  const [task] = bench
    .add("round", () => void game.advance(commandsAt(game.round)), { async: false })
    .runSync();
  return { game, times: task.result.latency.samples };
}

/** The run with the middle mean, out of several plays of a battle. */
export async function medianRun(battle, rounds, backend, runs = 3) {
  const results = [];
  for (let run = 0; run < runs; run++) results.push(await timeRounds(battle, rounds, backend));
  return results.sort((a, b) => mean(a.times) - mean(b.times))[runs >> 1];
}

/** The median time of a function, in ms. */
export function timeCall(call) {
  const bench = new Bench({ time: 400, iterations: 10, warmupTime: 100, warmupIterations: 3, throws: true });
  return bench.add("call", () => void call(), { async: false }).runSync()[0].result.latency.p50;
}
