import type { Command } from "commander";
import type { Backend } from "../liquid/kernel/types.js";
import { rateMachine, type Rating, type RatingSample } from "../liquid/pilot/rating.js";
import { MAX_ROUNDS_PER_SECOND } from "../engine/pilot/settings.js";
import { backendOption, integer } from "./options.js";
import { print } from "./progress.js";

interface BenchOptions {
  readonly rate: number;
  readonly backend?: Backend;
  readonly json?: boolean;
}

const COLUMN = 14;

function printRow(...cells: string[]): void {
  print(cells.map((cell) => cell.padStart(COLUMN)).join(""));
}

function printSample({ width, height, fighters, referenceMs, draftMs }: RatingSample): void {
  printRow(
    `${width}x${height}`,
    fighters.toLocaleString("en-US"),
    referenceMs.toFixed(3),
    draftMs.toFixed(3),
  );
}

function describeSize({ width, height }: Rating["lockstep"]): string {
  return width === 0 ? "no map" : `a map of about ${width}x${height}`;
}

async function bench({ rate, backend, json }: BenchOptions): Promise<void> {
  if (!json) printRow("map", "fighters", "reference ms", "draft ms");
  const rating = await rateMachine({
    roundsPerSecond: rate,
    backend,
    onSample: json ? undefined : printSample,
  });
  if (json) return print(JSON.stringify(rating));
  const { lockstep, rollback } = rating;
  print("");
  print(
    `At ${rate} rounds a second, on the ${rating.backend} backend with a core for each thread, this machine holds`,
  );
  print(`  ${describeSize(lockstep)} when no guess is wrong`);
  print(`  ${describeSize(rollback)} with a rollback of ${rollback.depth} rounds in every round`);
}

/** Adds `bench`, which rates the machine. */
export function register(program: Command): void {
  program
    .command("bench")
    .description("rate this machine: how large a map can it hold at 50 rounds a second?")
    .option("--rate <n>", "the rounds a second to hold", integer(1, MAX_ROUNDS_PER_SECOND), 50)
    .addOption(backendOption())
    .option("--json", "print the rating as JSON")
    .action(bench);
}
