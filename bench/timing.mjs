import { Bench } from "tinybench";
import { createGame } from "../dist/index.js";

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Plays a battle from round 0, joining included. Returns the game and the time of each round, sorted, in ms. */
async function timeRounds({ level, commandsAt }, rounds, backend = "wasm") {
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

/**
 * Plays some battles in turn, several times over, and gives each round its least time, sorted. A round's work is
 * the same in every play, so this leaves out what other processes cost, and also collections and warming up.
 */
export async function quietRuns(battles, rounds, plays) {
  const results = battles.map(() => ({ times: new Float64Array(rounds).fill(Infinity) }));
  for (let play = 0; play < plays; play++) {
    for (const [index, { level, commandsAt }] of battles.entries()) {
      const { times } = results[index];
      const game = (results[index].game = await createGame(level, { backend: "wasm" }));
      for (let round = 0; round < rounds; round++) {
        const start = performance.now();
        game.advance(commandsAt(round));
        times[round] = Math.min(times[round], performance.now() - start);
      }
    }
  }
  for (const { times } of results) times.sort();
  return results;
}

/** The median time of a function, in ms. */
export function timeCall(call) {
  const bench = new Bench({ time: 400, iterations: 10, warmupTime: 100, warmupIterations: 3, throws: true });
  return bench.add("call", () => void call(), { async: false }).runSync()[0].result.latency.p50;
}
