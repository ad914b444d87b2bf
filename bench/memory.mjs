// What advancing allocates, and whether games that are dropped give their memory back.
import { GCProfiler, getHeapStatistics } from "node:v8";
import { createGame } from "../dist/index.js";
import { loadScenario, playScenario, SCENARIO_ROUNDS } from "./scenario.mjs";

const GAMES = 10_000;
const MEGABYTE = 1e6;

/** The bytes that a function allocates on the heap, counting those that were collected meanwhile. */
function allocatedBy(work) {
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  work();
  const grown = getHeapStatistics().used_heap_size - before;
  const used = ({ heapStatistics }) => heapStatistics.usedHeapSize;
  return profiler
    .stop()
    .statistics.reduce((sum, { beforeGC, afterGC }) => sum + used(beforeGC) - used(afterGC), grown);
}

async function residentAfter(games, { level, commandsAt }) {
  for (let seed = 0; seed < games; seed++) {
    const game = await createGame(level, { seed, backend: "wasm" });
    game.advance(commandsAt(0));
    game.clone().advance(commandsAt(1));
  }
  globalThis.gc();
  // Buffers are freed on another thread.
  await new Promise((resolve) => setTimeout(resolve, 200));
  globalThis.gc();
  return process.memoryUsage().rss;
}

export default async function (report) {
  const figure = { scenario: "small", backend: "wasm", better: "lower", compare: "target" };
  const small = await loadScenario("small");
  for (let run = 0; run < 3; run++) await playScenario("small", SCENARIO_ROUNDS, "wasm");
  const game = await createGame(small.level, { backend: "wasm" });
  game.advance(small.commandsAt(0));
  const bytes = allocatedBy(() => {
    while (game.round < SCENARIO_ROUNDS) game.advance(small.commandsAt(game.round));
  });
  report({
    ...figure,
    name: "allocated a round, commands included",
    value: bytes / SCENARIO_ROUNDS,
    unit: "bytes",
    target: 4096,
  });

  const warm = await residentAfter(GAMES / 10, small);
  const value = ((await residentAfter(GAMES, small)) - warm) / MEGABYTE;
  report({
    ...figure,
    name: "resident memory gained over 10,000 dropped games",
    value,
    unit: "MB",
    target: 20,
  });
}
