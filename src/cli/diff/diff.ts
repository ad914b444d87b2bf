import type { Command } from "commander";
import { LockstepError } from "../../base/errors.js";
import { printable } from "../../base/text.js";
import { describeReplayDifference } from "../../liquid/formats/describe.js";
import { compareReplays } from "../../liquid/formats/diff-replays.js";
import { parseRecording, type ParsedReplay } from "../../engine/replay/replay-file.js";
import { LAYOUT } from "../../liquid/formats/state-record.js";
import type { Backend } from "../../liquid/kernel/types.js";
import { readStoredFile, writeFileAtomic } from "../../node/files.js";
import { isStoredFile, levelOf, mapOption, naming, type LevelFlags } from "../inspect/file.js";
import { backendOption, integer, setOption } from "../options.js";
import { trackFileUses } from "../overwrite.js";
import { print, warn } from "../progress.js";

const MAX_LIMIT = 1_000_000;

interface Flags extends LevelFlags {
  readonly backend?: Backend;
  readonly limit?: number;
  readonly png?: string;
  readonly json?: boolean;
}

async function readRecording(file: string): Promise<ParsedReplay> {
  const bytes = readStoredFile(file, ["replay", "snapshot"]);
  const replay = await naming(file, () => parseRecording(bytes, LAYOUT));
  if (!replay.complete) warn(`${file} was cut short, and plays up to round ${replay.lastRound}`);
  return replay;
}

async function checkPicturePath(png: string, files: string[], map: string | undefined): Promise<void> {
  if (isStoredFile(png)) {
    throw new LockstepError("bad-argument", `--png: ${png} is a stored game or level; choose another name`);
  }
  const uses = trackFileUses();
  for (const file of files) uses.add(file, "a game");
  await uses.addMap(map);
  uses.addOutput(png, "--png");
}

async function diff(fileA: string, fileB: string, flags: Flags): Promise<void> {
  const { backend, limit, png } = flags;
  if (png !== undefined) await checkPicturePath(png, [fileA, fileB], flags.map);
  const [a, b] = [await readRecording(fileA), await readRecording(fileB)];
  const { difference, games } = await compareReplays([a, b], { level: await levelOf(flags), backend, limit });
  if (flags.json) print(JSON.stringify({ equal: difference === null, ...difference }));
  else if (!difference) print("They agree.");
  else {
    print(printable(`a: ${fileA}`));
    print(printable(`b: ${fileB}`));
    for (const line of describeReplayDifference(difference)) print(line);
  }
  if (difference) process.exitCode = 1;
  if (png === undefined) return;
  if (!games) return warn(`there are no differing states to draw, so ${png} was not written`);
  const { drawDifference } = await import("./picture.js");
  writeFileAtomic(png, drawDifference(...games));
}

/** Adds `diff`. */
export function register(program: Command): void {
  program
    .command("diff")
    .description("show where two snapshots or replays part")
    .argument("<a>", "a snapshot or a replay")
    .argument("<b>", "another")
    .option("--png <file>", "draw both states, and the cells that differ")
    .option("--limit <n>", "the most cells to list for each section (default: 10)", integer(0, MAX_LIMIT))
    .addOption(backendOption())
    .addOption(mapOption())
    .addOption(setOption())
    .option("--json", "print the result as JSON")
    .action(diff);
}
