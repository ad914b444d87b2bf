import { onTestFinished } from "vitest";
import { createGame, createLevel } from "../../../dist/index.js";
import { createPilot, createVirtualClock } from "../../../dist/liquid/pilot/index.js";

export const NODE = "1001100110011001";
export const SEED = "pilot";
/** One round of the clock, in ms. */
export const ROUND = 20;

export const MODES = [
  { mode: "inline", threads: false },
  { mode: "threaded", threads: true },
];

export function openLevel(width = 32, height = 20, rules = {}) {
  return createLevel({ width, height, floor: new Uint8Array(width * height).fill(1), rules });
}

export const level = openLevel();

export const OPENING = [`0 ${NODE} REGISTER`, `0 ${NODE} ADD 1001 red`, `0 ${NODE} ADD 1002 green`];

export function set(round, x, y = 5, cursor = "1001") {
  return { round, node: NODE, type: "set", cursor, x, y };
}

export function add(round, cursor, color) {
  return { round, node: NODE, type: "add", cursor, color };
}

/** A SET in each round from `start` up to but not including `end`. */
export function wander(start, end) {
  return Array.from({ length: end - start }, (_, index) => set(start + index, ((start + index) * 7) % 32));
}

/** A plain kernel run, which is what a pilot must agree with. */
export async function plainRun(commands, rounds, on = level) {
  const byRound = new Map();
  for (const command of commands) {
    const round = command.round ?? parseInt(command);
    byRound.set(round, [...(byRound.get(round) ?? []), command]);
  }
  const game = await createGame(on, { seed: SEED });
  const events = [];
  while (game.round < rounds) events.push(...game.advance(byRound.get(game.round)));
  return { game, events, checksum: game.checksum() };
}

export async function plainChecksum(commands, rounds, on) {
  return (await plainRun(commands, rounds, on)).checksum;
}

/** An inline pilot on a virtual clock, closed when the test ends. `heard` gathers what it tells. */
export async function startPilot(options = {}, start = level) {
  const clock = createVirtualClock();
  const pilot = await createPilot(start, { seed: SEED, threads: false, clock, ...options });
  onTestFinished(() => pilot.close());
  const heard = {};
  for (const name of ["predicted", "retracted", "confirmed", "round", "rollback", "recovered", "error"]) {
    heard[name] = [];
    pilot.on(name, (details) => heard[name].push(details));
  }
  return { pilot, clock, heard };
}

export function withCode(code) {
  return { name: "LockstepError", code };
}

/** What `action` throws, or undefined. */
export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  return undefined;
}

/** Resolves to the details of the next event of a name. */
export function next(pilot, name) {
  return new Promise((resolve) => {
    const stop = pilot.on(name, (details) => {
      stop();
      resolve(details);
    });
  });
}
