import { LockstepError } from "../../base/errors.js";
import { checkInteger, clamp } from "../../base/integers.js";
import { checkOptionNames } from "../../base/options.js";
import { quote } from "../../base/text.js";
import { parseScript } from "../../liquid/kernel/command-text.js";
import { MAX_ROUND } from "../../liquid/kernel/commands.js";
import type { Level } from "../../liquid/level/level.js";
import { systemClock, type Clock } from "../../base/clock.js";
import type { PilotOptions } from "./types.js";
import { hasThreads } from "#thread-host";

/** Default, least and most of each whole-number option. */
const RANGES = {
  // At 50 rounds a second, 32 rounds cover a round trip of 600 ms.
  predictionWindow: [32, 0, 1024],
  // 80 s at 50 rounds a second: enough for a peer that was frozen for a minute.
  historyRounds: [4096, 0, 1 << 20],
  // A whole game of the default length can be sent before the first commit.
  maxRoundsAhead: [65_536, 1, MAX_ROUND],
  maxCommands: [262_144, 1, 1 << 23],
  // The longest call, a full window's replay on the largest map, takes seconds.
  workerTimeout: [30_000, 1, 0x7fff_ffff],
} as const;

const OPTION_NAMES = [
  ...Object.keys(RANGES),
  ...["seed", "level", "backend", "threads", "clock", "roundsPerSecond", "seq0"],
];

/** Timers are no finer than a millisecond. */
export const MAX_ROUNDS_PER_SECOND = 1000;

/** Cells times rounds in one call to a worker: a few milliseconds of work. */
const SLICE_CELLS = 1 << 20;
const MAX_SLICE_ROUNDS = 64;

/** A pilot's options, checked and with their defaults. */
export interface Settings extends Readonly<Record<keyof typeof RANGES, number>> {
  readonly threads: boolean;
  readonly clock: Clock;
  readonly roundsPerSecond?: number;
  readonly seq0?: number | bigint;
}

/** Returns a value of a whole-number option, or its default. Throws `bad-argument` if it is out of range. */
export function checkOption(name: keyof typeof RANGES, value: unknown = RANGES[name][0]): number {
  return checkInteger(name, value, RANGES[name][1], RANGES[name][2]);
}

/** Returns `value` if it is a finite number in range, and throws `bad-argument` otherwise. */
export function checkNumber(name: string, value: number, min = -Infinity, max = Infinity): number {
  if (Number.isFinite(value) && value >= min && value <= max) return value;
  const wanted = max < Infinity ? `a number from ${min} to ${max}` : "a finite number";
  throw new LockstepError("bad-argument", `${name} must be ${wanted}, not ${quote(value)}`);
}

/** Returns `value` if it is true or false, and throws `bad-argument` otherwise. */
export function checkBoolean(name: string, value: boolean): boolean {
  if (typeof value === "boolean") return value;
  throw new LockstepError("bad-argument", `${name} must be true or false, not ${quote(value)}`);
}

/** Throws `bad-argument` unless `clock` has a clock's methods. */
export function checkClock(clock: Clock): void {
  if (typeof clock?.now === "function" && typeof clock.setTimer === "function") return;
  throw new LockstepError("bad-argument", "a clock needs the methods now and setTimer");
}

/** Checks a pilot's options. */
export function resolveSettings(options: PilotOptions): Settings {
  checkOptionNames(options, OPTION_NAMES);
  const { clock = systemClock, threads = hasThreads(), roundsPerSecond, seq0 } = options;
  checkClock(clock);
  if (roundsPerSecond !== undefined)
    checkNumber("roundsPerSecond", roundsPerSecond, 1, MAX_ROUNDS_PER_SECOND);
  // An empty script has no fault of its own, so this checks only seq0.
  parseScript("", { seq0 });
  return {
    threads: checkBoolean("threads", threads),
    clock,
    roundsPerSecond,
    seq0,
    predictionWindow: checkOption("predictionWindow", options.predictionWindow),
    historyRounds: checkOption("historyRounds", options.historyRounds),
    maxRoundsAhead: checkOption("maxRoundsAhead", options.maxRoundsAhead),
    maxCommands: checkOption("maxCommands", options.maxCommands),
    workerTimeout: checkOption("workerTimeout", options.workerTimeout),
  };
}

/** The rounds in one slice of work. It goes by size, not by time, so that inline runs repeat exactly. */
export function sliceRounds({ width, height, depth }: Level): number {
  return clamp(Math.floor(SLICE_CELLS / (width * height * depth)), 1, MAX_SLICE_ROUNDS);
}
