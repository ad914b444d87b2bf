// What a display's frame costs the calling thread in Chromium. The GPU's own time is not in it.
import { saveSnapshot } from "../dist/index.js";
import { findChromium, launchChromium } from "../test/web/browser.js";
import { LIBRARY, serveScript } from "../test/web/bundled-page.js";
import { playScenario, SCENARIO_ROUNDS } from "./scenario.mjs";
import { mean } from "./timing.mjs";

const FRAMES = 40;
const WARM_UP = 5;
const TARGETS = { webgl2: 0.5 };

/** Runs in the page. Without a GPU real frames are too slow for that, so tiny ones get the code compiled. */
async function warmUp(backend) {
  const { createDisplay, createGame, levelFromAscii } = globalThis.lockstep;
  const game = await createGame(levelFromAscii("...."));
  game.advance(["REGISTER", "ADD 1001 red", "ADD 1002 green"].map((text) => `0 1001100110011001 ${text}`));
  const canvas = document.body.appendChild(document.createElement("canvas"));
  const display = createDisplay(canvas, game.level, { backend });
  for (let frame = 0; frame < 1000; frame++) display.draw(game);
  display.close();
  canvas.remove();
}

/** Runs in the page. Each frame is of a new round, and is finished before the next is timed. */
async function timeFrames({ snapshot, backend, frames }) {
  const { createDisplay, loadSnapshot } = globalThis.lockstep;
  const game = await loadSnapshot(new Uint8Array(snapshot));
  const canvas = document.body.appendChild(document.createElement("canvas"));
  canvas.style.width = "320px";
  const display = createDisplay(canvas, game.level, { backend });
  const gl = canvas.getContext("webgl2");
  const times = [];
  while (times.length < frames) {
    game.advance();
    await new Promise(requestAnimationFrame);
    console.timeStamp("frame");
    const start = performance.now();
    display.draw(game);
    times.push(performance.now() - start);
    console.timeStamp("frame");
    gl?.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
  }
  display.close();
  canvas.remove();
  return times;
}

/** The processor time in ms between each pair of the page's stamps. It leaves out what other threads took. */
function processorTimes(trace) {
  const stamps = JSON.parse(trace).traceEvents.filter(({ args }) => args?.data?.message === "frame");
  return stamps.flatMap(({ tts }, index) => (index % 2 === 1 ? [(tts - stamps[index - 1].tts) / 1000] : []));
}

export default async function (report) {
  if (!findChromium()) return console.log("  skipped: found no Chromium");
  const scenario = "medium";
  const snapshot = [...saveSnapshot(await playScenario(scenario, SCENARIO_ROUNDS / 2, "wasm"))];
  const [server, browser] = await Promise.all([serveScript(LIBRARY), launchChromium()]);
  try {
    const page = await browser.newPage();
    await page.goto(server.url);
    for (const backend of ["webgl2", "canvas"]) {
      await page.evaluate(warmUp, backend);
      await browser.startTracing(page, { categories: ["devtools.timeline"] });
      const all = await page.evaluate(timeFrames, { snapshot, backend, frames: WARM_UP + FRAMES });
      const used = processorTimes(await browser.stopTracing()).slice(WARM_UP);
      const elapsed = all.slice(WARM_UP).sort((a, b) => a - b);
      const figure = { scenario, backend, unit: "ms", better: "lower", target: TARGETS[backend] };
      report({ ...figure, name: "display frame, mean processor time", value: mean(used) });
      report({ ...figure, name: "display frame, median time", value: elapsed[FRAMES >> 1] });
    }
  } finally {
    await browser.close();
    server.close();
  }
}
