// The threaded pilot under a wrong guess in every round, and its memory over a long game.
import { existsSync, openSync, readSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { createLevel } from "../dist/index.js";
import { createPilot, createVirtualClock } from "../dist/liquid/pilot/index.js";
import { loadScenario } from "./scenario.mjs";
import { mean } from "./timing.mjs";

const PACE = 50;
const DEPTH = 8;
/** Two seconds for three threads to optimise their code, then ten measured. */
const WARM_UP_FRAMES = 100;
const FRAMES = 500;
const MEMORY_ROUNDS = 100_000;
/** By then the history is full, so nothing should grow any more. */
const MEMORY_BASELINE = 10_000;
const MEMORY_STEP = 25;

const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
const gaps = (times) => times.slice(1).map((time, index) => time - times[index]);

const SCHEDULER_FILE = "/proc/thread-self/schedstat";

/** Returns a function that gives this thread's processor time up to its last sleep, in ms; on Linux only. */
function openThreadClock() {
  if (!existsSync(SCHEDULER_FILE)) return undefined;
  const file = openSync(SCHEDULER_FILE);
  const text = Buffer.alloc(64);
  return () => parseInt(text.toString("latin1", 0, readSync(file, text, { position: 0 }))) / 1e6;
}

/**
 * Every round is played on a guess that is found wrong DEPTH rounds later, when it is sealed. A frame's cost
 * is all the time for which the event loop was not idle, so it includes the handling of workers' messages,
 * and any wait for a core that a worker has taken. Its processor time leaves that wait out.
 */
async function measurePace(report) {
  const { level, commands, commandsAt } = await loadScenario("medium");
  const steering = commands.find(({ type }) => type === "set");
  const pilot = await createPilot(level, { roundsPerSecond: PACE });
  const backend = pilot.draft().backend;
  const frames = [];
  const threadClock = openThreadClock();
  const wakings = [];
  const counted = () => ({ ...pilot.status(), time: performance.now() });
  let first;
  for (let frame = -WARM_UP_FRAMES; frame < FRAMES; frame++) {
    if (frame === 0) first = counted();
    const before = performance.eventLoopUtilization();
    // Mid-round, so that each frame falls in a round of its own.
    await setTimeout(((Math.floor(pilot.clockAt()) + 1.5 - pilot.clockAt()) * 1000) / PACE);
    if (threadClock && frame >= 0) wakings.push(threadClock());
    const woke = performance.now();
    const clockRound = Math.floor(pilot.clockAt());
    const behind = clockRound - pilot.draft().round;
    for (let round = pilot.committedRound + 1; round <= clockRound - DEPTH; round++) {
      pilot.send(commandsAt(round));
      pilot.commit(round);
    }
    pilot.send({ ...steering, round: clockRound, x: clockRound % level.width }, { verified: false });
    const inCalls = performance.now() - woke;
    if (frame >= 0) frames.push({ behind, inCalls, ms: performance.eventLoopUtilization(before).active });
  }
  const last = counted();
  await pilot.close();

  const rounds = last.draftRound - first.draftRound;
  const times = frames.map(({ ms }) => ms);
  const figure = (name, value, unit, better, target) =>
    report({ name: `pilot ${name}`, scenario: "medium", backend, value, unit, better, target });
  // The draft's round is read at two instants, so the pace is known only to a round in FRAMES.
  figure("pace", (rounds * 1000) / (last.time - first.time), "rounds/s", "higher", PACE * (1 - 2 / FRAMES));
  // A draft that falls behind meets no wrong guess, so without this the pace would prove nothing.
  figure("rollbacks a round", (last.rollbacks - first.rollbacks) / rounds, "", "higher", 0.9);
  figure("rollback depth", last.rollbackDepth.mean, "rounds", "higher");
  figure("draft behind the clock, mean", mean(frames.map(({ behind }) => behind)), "rounds", "lower");
  figure(
    "calls in a frame, p99",
    percentile(
      frames.map(({ inCalls }) => inCalls),
      0.99,
    ),
    "ms",
    "lower",
    1,
  );
  figure("calling thread a frame, median", percentile(times, 0.5), "ms", "lower", 0.3);
  figure("calling thread a frame, p99", percentile(times, 0.99), "ms", "lower", 1);
  if (!threadClock) return;
  const spent = gaps(wakings);
  figure("calling thread's processor time a frame, median", percentile(spent, 0.5), "ms", "lower", 0.3);
  figure("calling thread's processor time a frame, p99", percentile(spent, 0.99), "ms", "lower", 1);
}

/** What the same frames cost with no pilot, which is the price of waking the thread on this machine. */
async function measureEmptyFrames(report) {
  const threadClock = openThreadClock();
  if (!threadClock) return;
  const wakings = [];
  while (wakings.length <= WARM_UP_FRAMES) {
    await setTimeout(1000 / PACE);
    wakings.push(threadClock());
  }
  const value = percentile(gaps(wakings), 0.5);
  report({ name: "processor time of a frame with no pilot, median", value, unit: "ms", better: "lower" });
}

/** Inline, so that one heap holds the memory of reference and draft too; on a tiny map, to be quick. */
async function measureMemory(report) {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  async function used() {
    // Buffers are freed a moment after the collection that finds them dead.
    collect();
    await setTimeout(50);
    collect();
    const heap = getHeapStatistics();
    return heap.used_heap_size + heap.external_memory;
  }
  const clock = createVirtualClock();
  const level = createLevel({ width: 16, height: 10, floor: new Uint8Array(160).fill(1) });
  const pilot = await createPilot(level, { threads: false, clock, roundsPerSecond: PACE });
  const node = "1001100110011001";
  pilot.send([`0 ${node} REGISTER`, `0 ${node} ADD 1001 red`]);
  let baseline;
  for (let round = 0; round < MEMORY_ROUNDS; round++) {
    pilot.send({ round, node, type: "set", cursor: "1001", x: round % 16, y: 5 });
    if (round % MEMORY_STEP > 0) continue;
    pilot.commit(round);
    pilot.calibrate(round + DEPTH);
    await pilot.idle();
    if (round === MEMORY_BASELINE) baseline = await used();
  }
  const value = ((await used()) - baseline) / 2 ** 20;
  await pilot.close();
  report({ name: "pilot memory growth over 100,000 rounds", value, unit: "MB", better: "lower", target: 1 });
}

export default async function (report) {
  await measurePace(report);
  await measureEmptyFrames(report);
  await measureMemory(report);
}
