// Copy, checksum and rollback on the medium scenario at round 1,500.
import { createGame } from "../dist/index.js";
import { stateBytes } from "../dist/liquid/kernel/internal.js";
import { loadScenario, playScenario, SCENARIO_ROUNDS } from "./scenario.mjs";
import { timeCall } from "./timing.mjs";

const scenario = "medium";
const ROLLBACK_ROUNDS = 8;
const TARGETS = { copy: 0.06, checksum: 0.25 };

export default async function (report) {
  const { commandsAt } = await loadScenario(scenario);
  const past = await playScenario(scenario, SCENARIO_ROUNDS - ROLLBACK_ROUNDS, "wasm");
  for (const backend of ["wasm", "js"]) {
    const time = (name, value, target) =>
      report({ name, scenario, backend, value, unit: "ms", better: "lower", target });
    const game = await createGame(past.level, { backend });
    const rollBack = () => {
      game.copyFrom(past);
      while (game.round < SCENARIO_ROUNDS) game.advance(commandsAt(game.round));
    };
    time(`rollback of ${ROLLBACK_ROUNDS} rounds`, timeCall(rollBack));
    const spare = game.clone();
    const copyMs = timeCall(() => spare.copyFrom(game));
    time("copy", copyMs, TARGETS.copy);
    time(
      "checksum",
      timeCall(() => game.checksum()),
      backend === "wasm" ? TARGETS.checksum : undefined,
    );
    if (backend === "wasm") time("limit: one copy a move", copyMs * game.level.rules["moves-per-round"]);
  }
  report({ name: "state size", scenario, value: stateBytes(past).length, unit: "bytes", better: "lower" });
}
