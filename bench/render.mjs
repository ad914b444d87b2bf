import { Bench } from "tinybench";
import { readCells } from "../dist/index.js";
import { createRenderer } from "../dist/liquid/render/index.js";
import { playScenario } from "./scenario.mjs";
import { timeCall } from "./timing.mjs";

const ROUNDS = 1500;
const TARGETS = { medium: 1 };

export default async function (report) {
  for (const scenario of ["small", "medium", "large"]) {
    const game = await playScenario(scenario, ROUNDS, "wasm");
    const renderer = createRenderer(game.level);
    const pixels = new Uint8ClampedArray(renderer.width * renderer.height * 4);
    const [{ result }] = await new Bench({ time: 500 })
      .add("render", () => renderer.draw(game, pixels))
      .run();
    const value = result.latency.mean;
    report({ name: "render", scenario, value, unit: "ms", better: "lower", target: TARGETS[scenario] });
    const cells = readCells(game);
    report({
      name: "readCells",
      scenario,
      value: timeCall(() => readCells(game, cells)),
      unit: "ms",
      better: "lower",
    });
  }
}
