// A round in Chromium and Firefox, and a million fighters on a pilot's threads with and without drawing.
// The browsers are headless and use no GPU, so drawing takes the cores that the pilot's threads need.
import { createGame, saveSnapshot, toHexa } from "../dist/index.js";
import { findChromium, launchChromium } from "../test/web/browser.js";
import { LIBRARY, serveScript } from "../test/web/bundled-page.js";
import { findFirefox, launchFirefox } from "../test/web/firefox.js";
import { MILLION_FACTOR, ROUND_MS_AT_50_HZ, stretch } from "./scale.mjs";
import { loadScenario, SCENARIO_ROUNDS } from "./scenario.mjs";
import { mean } from "./timing.mjs";

const BROWSERS = { Chromium: [findChromium, launchChromium], Firefox: [findFirefox, launchFirefox] };
const SCRIPT = `${LIBRARY}
  import { createPilot } from "liquid-lockstep/pilot";
  globalThis.lockstep.createPilot = createPilot;`;
const PACE = 1000 / ROUND_MS_AT_50_HZ;
/** The great battle is taken up once its armies have met. */
const GREAT_START = SCENARIO_ROUNDS / 2;
const GREAT_ROUNDS = 200;
const SETTLE_MS = 1000;
const MEASURED_MS = 3000;

/** The part of a scenario from round `start` on, for a page, and the checksum that Node reaches at `end`. */
async function battleOf({ level, commandsAt }, start, end) {
  const game = await createGame(level);
  const playTo = (round) => {
    while (game.round < round) game.advance(commandsAt(game.round));
  };
  playTo(start);
  const snapshot = toHexa(saveSnapshot(game));
  playTo(end);
  const script = Array.from({ length: SCENARIO_ROUNDS - start }, (_, index) => commandsAt(start + index));
  return { snapshot, script, rounds: end - start, checksum: game.checksum() };
}

/** Runs in the page. */
async function timeRounds({ snapshot, script, rounds, checksum }) {
  const game = await globalThis.lockstep.loadSnapshot(snapshot, { backend: "wasm" });
  const times = script.slice(0, rounds).map((commands) => {
    const start = performance.now();
    game.advance(commands);
    return performance.now() - start;
  });
  if (game.checksum() !== checksum) throw new Error("the browser and Node disagree");
  return times;
}

/** Runs in the page. Rounds are sealed by the clock, so both threads play each once and none is taken back. */
async function holdPace({ snapshot, script, roundsPerSecond, settleMs, measuredMs, drawing }) {
  const { createDisplay, createPilot } = globalThis.lockstep;
  const pilot = await createPilot(snapshot, { roundsPerSecond, threads: true });
  const canvas = document.body.appendChild(document.createElement("canvas"));
  canvas.style.width = "640px";
  const display = drawing ? createDisplay(canvas, pilot.level, { backend: drawing }) : undefined;
  display?.draw(pilot.draft());
  // Reading a pixel waits until the shaders are compiled.
  const gl = display && canvas.getContext("webgl2");
  gl?.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
  pilot.send(script.flat());
  await pilot.idle();
  pilot.calibrate(pilot.draft().round);
  const sealing = setInterval(() => pilot.commit(Math.floor(pilot.clockAt()) - 1), 1000 / roundsPerSecond);
  const calls = [];
  const runFor = async (ms) => {
    calls.length = 0;
    for (const end = performance.now() + ms; performance.now() < end;) {
      await new Promise(requestAnimationFrame);
      const start = performance.now();
      display?.draw(pilot.draft());
      calls.push(performance.now() - start);
    }
    const { referenceRound, draftRound } = pilot.status();
    return { round: Math.min(referenceRound, draftRound), seconds: performance.now() / 1000 };
  };
  const [first, last] = [await runFor(settleMs), await runFor(measuredMs)];
  clearInterval(sealing);
  await pilot.close();
  display?.close();
  canvas.remove();
  const seconds = last.seconds - first.seconds;
  return {
    pace: (last.round - first.round) / seconds,
    frames: calls.length / seconds,
    calls,
  };
}

async function measure(page, { medium, great }, figure) {
  await page.evaluate(timeRounds, medium);
  figure("round of medium", mean(await page.evaluate(timeRounds, medium)), "ms");
  figure(
    "round with a million fighters",
    mean(await page.evaluate(timeRounds, great)),
    "ms",
    ROUND_MS_AT_50_HZ,
  );
  const hasWebgl = await page.evaluate(() => !!document.createElement("canvas").getContext("webgl2"));
  for (const drawing of [undefined, "canvas", ...(hasWebgl ? ["webgl2"] : [])]) {
    const run = { ...great, roundsPerSecond: PACE, settleMs: SETTLE_MS, measuredMs: MEASURED_MS, drawing };
    const { pace, frames, calls } = await page.evaluate(holdPace, run);
    const name = `a million fighters, ${drawing ? `drawn by ${drawing}` : "not drawn"}`;
    // The rounds are read at two instants, each of which may be a round or two behind the clock.
    figure(`${name}: pace`, pace, "rounds/s", PACE - 3000 / MEASURED_MS);
    if (!drawing) continue;
    figure(`${name}: frames`, frames, "frames/s");
    figure(`${name}: calls in a frame`, mean(calls), "ms");
  }
}

export default async function (report) {
  const scenario = await loadScenario("medium");
  const battles = {
    medium: await battleOf(scenario, 0, SCENARIO_ROUNDS),
    great: await battleOf(stretch(scenario, MILLION_FACTOR), GREAT_START, GREAT_START + GREAT_ROUNDS),
  };
  for (const [title, [find, launch]] of Object.entries(BROWSERS)) {
    if (!find()) {
      console.log(`  skipped: found no ${title}`);
      continue;
    }
    const [server, browser] = await Promise.all([serveScript(SCRIPT), launch()]);
    try {
      const page = await browser.newPage();
      await page.goto(server.url);
      await measure(page, battles, (name, value, unit, target) =>
        report({ name, scenario: title, value, unit, better: unit === "ms" ? "lower" : "higher", target }),
      );
    } finally {
      await browser.close();
      server.close();
    }
  }
}
