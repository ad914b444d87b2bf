// Snapshots and replays of the medium scenario at round 1,500.
import { Bench } from "tinybench";
import {
  createGame,
  createRecorder,
  levelFromAscii,
  loadReplay,
  loadSnapshot,
  saveSnapshot,
  toHexa,
} from "../dist/index.js";
import { loadScenario } from "./scenario.mjs";

const SCENARIO = "medium";
const ROUNDS = 1500;
const TARGET_CHARACTERS = 450_000;
const TARGET_MS = 30;
const TARGET_NEW_LEVEL_MS = 25;

export default async function (report) {
  const figure = (name, value, unit, target) =>
    report({ name, scenario: SCENARIO, backend: "wasm", value, unit, better: "lower", target });

  const { level, commandsAt } = await loadScenario(SCENARIO);
  const game = await createGame(level, { backend: "wasm" });
  const recorder = createRecorder(game);
  let recordingMs = 0;
  while (game.round < ROUNDS) {
    const commands = commandsAt(game.round);
    game.advance(commands);
    const start = performance.now();
    recorder.record(commands);
    recordingMs += performance.now() - start;
  }
  const replayBytes = recorder.finish();
  const replay = await loadReplay(replayBytes);
  const hexa = toHexa(saveSnapshot(game));
  const elsewhere = saveSnapshot(await createGame(levelFromAscii(".."), { backend: "js" }));

  // The snapshot includes its level, which is compressed once for all the snapshots of a game.
  const tasks = {
    "snapshot write, hexa": [() => toHexa(saveSnapshot(game)), TARGET_MS],
    "snapshot read, hexa, level known": [async () => loadSnapshot(hexa, { level }), TARGET_MS],
    "snapshot read, hexa, level as in the last one read": [async () => loadSnapshot(hexa), TARGET_MS],
    "snapshot read, hexa, level new": [
      async () => (await loadSnapshot(elsewhere, { backend: "js" }), loadSnapshot(hexa)),
      TARGET_NEW_LEVEL_MS,
    ],
    "replay seek to a keyframe": [() => replay.seek(ROUNDS)],
    "replay seek to the round before a keyframe": [() => replay.seek(ROUNDS - 1)],
  };
  const bench = new Bench({ time: 1000, iterations: 3, warmupTime: 300, warmupIterations: 2, throws: true });
  for (const [name, [task]] of Object.entries(tasks)) bench.add(name, task);
  await bench.run();

  figure("snapshot size, hexa", hexa.length, "characters", TARGET_CHARACTERS);
  for (const { name, result } of bench.tasks) figure(name, result.latency.p50, "ms", tasks[name][1]);
  figure("replay recording, a round", recordingMs / ROUNDS, "ms");
  figure("replay size", replayBytes.length, "bytes");
}
