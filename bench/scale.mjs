// The medium scenario stretched to ten times its cells, and further until it holds a million fighters.
import { createLevel } from "../dist/index.js";
import { stateBytes } from "../dist/liquid/kernel/internal.js";
import { indexByRound, loadScenario, SCENARIO_ROUNDS } from "./scenario.mjs";
import { mean, medianRun, quietRuns } from "./timing.mjs";

export const ROUND_MS_AT_50_HZ = 20;
/** Medium has a million fighters at this many times its cells. */
export const MILLION_FACTOR = 12.5;

/** A scenario with `cellsFactor` times its cells. */
export function stretch({ level, commands }, cellsFactor) {
  const factor = Math.sqrt(cellsFactor);
  const [width, height] = [level.width, level.height].map((side) => Math.round(side * factor));
  const source = (cell) =>
    Math.floor(Math.floor(cell / width) / factor) * level.width + Math.floor((cell % width) / factor);
  const floor = Uint8Array.from({ length: width * height }, (_, cell) => level.floor[source(cell)]);
  const moved = commands.map((command) =>
    command.type === "set"
      ? { ...command, x: Math.round(command.x * factor), y: Math.round(command.y * factor) }
      : command,
  );
  return {
    level: createLevel({ width, height, floor, rules: level.rules }),
    commandsAt: indexByRound(moved),
  };
}

export default async function (report) {
  const medium = await loadScenario("medium");
  const [base, tenfold] = await quietRuns([medium, stretch(medium, 10)], SCENARIO_ROUNDS, 3);
  const figure = (name, value, unit, target) =>
    report({ name, backend: "wasm", value, unit, better: "lower", target });

  figure("round at ten times medium's cells", mean(tenfold.times), "ms");
  figure("time at ten times medium's cells", mean(tenfold.times) / mean(base.times), "x medium");
  figure(
    "state at ten times medium's cells",
    stateBytes(tenfold.game).length / stateBytes(base.game).length,
    "x medium",
  );

  const { game, times } = await medianRun(stretch(medium, MILLION_FACTOR), SCENARIO_ROUNDS, "wasm", 1);
  const fighters = game.teams().reduce((sum, team) => sum + team.fighters, 0);
  if (fighters < 1e6) throw new Error(`the largest battle has only ${fighters} fighters`);
  figure("round with a million fighters", mean(times), "ms", ROUND_MS_AT_50_HZ);
  figure(
    "round with a million fighters, 99th percentile",
    times[SCENARIO_ROUNDS * 0.99],
    "ms",
    ROUND_MS_AT_50_HZ,
  );
}
