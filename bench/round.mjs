// The time of a round on both backends, beside the recorded timings of Liquid War 6.
import { readFileSync } from "node:fs";
import { loadScenario, SCENARIO_ROUNDS, SCENARIOS } from "./scenario.mjs";
import { mean, medianRun, quietRuns } from "./timing.mjs";

const PEERS = JSON.parse(readFileSync(new URL("scenarios/peers.json", import.meta.url), "utf8")).scenarios;
const TARGET_SPEEDUP = { wasm: 20, js: 1 };
const TARGET_SLOWEST = 3;
const QUIET_PLAYS = 5;
/** The js backend plays these only once. */
const LONG = ["large", "wrapping"];

export default async function (report) {
  for (const scenario of SCENARIOS) {
    const battle = await loadScenario(scenario);
    const checksums = new Set();
    for (const backend of ["wasm", "js"]) {
      const { game, times } = await medianRun(
        battle,
        SCENARIO_ROUNDS,
        backend,
        backend === "js" && LONG.includes(scenario) ? 1 : 3,
      );
      checksums.add(game.checksum());
      const figure = { scenario, backend, better: "lower" };
      // Liquid War 6 was not timed on every scenario.
      const target = PEERS[scenario] && PEERS[scenario].lw6.roundMs / TARGET_SPEEDUP[backend];
      report({ ...figure, name: "round", value: mean(times), unit: "ms", target });
      if (backend === "js") continue;
      const [{ times: quiet }] = await quietRuns([battle], SCENARIO_ROUNDS, QUIET_PLAYS);
      report({ ...figure, name: "quiet round", value: mean(quiet), unit: "ms" });
      const value = mean(quiet.slice(-SCENARIO_ROUNDS / 100)) / mean(quiet);
      report({
        ...figure,
        name: "slowest 1% of rounds",
        value,
        unit: "x the mean",
        target: TARGET_SLOWEST,
        compare: "target",
      });
    }
    if (checksums.size !== 1) throw new Error(`the backends disagree on ${scenario}`);
  }
}
