// How long maps take to load once the engine is warm, reading from disk included.
import { fileURLToPath } from "node:url";
import { encode } from "fast-png";
import { Bench } from "tinybench";
import { generateLevel, loadMap } from "../dist/index.js";

/** What Liquid War 6 takes to load the medium scenario, in milliseconds. */
const LW6_MEDIUM_MS = 94;

function largePicture() {
  const { width, height, floor } = generateLevel("caves", { width: 1600, height: 1200, seed: "bench" });
  return encode({ width, height, channels: 1, data: floor.map((cell) => cell * 255) });
}

export default async function (report) {
  const folder = (name) => fileURLToPath(new URL(`scenarios/${name}`, import.meta.url));
  const cases = [
    { source: folder("medium"), figure: { name: "map load", scenario: "medium", target: LW6_MEDIUM_MS } },
    { source: folder("large"), figure: { name: "map load", scenario: "large" } },
    { source: "arena", figure: { name: "map load, arena with its texture" } },
    { source: largePicture(), figure: { name: "map load, 1600x1200 shrunk to 400x300" } },
  ];
  for (const { source, figure } of cases) {
    const bench = new Bench({ time: 500, iterations: 7, warmupTime: 200, warmupIterations: 3, throws: true });
    const [task] = await bench.add(figure.name, () => loadMap(source), { async: true }).run();
    report({ ...figure, value: task.result.latency.p50, unit: "ms", better: "lower" });
  }
}
