import { Bench } from "tinybench";
import { createRenderer } from "../dist/liquid/render/index.js";
import { playScenario } from "./scenario.mjs";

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
  }
}
