// `inspect` for stored levels, snapshots and replays, and the options that `verify` and `diff` share with it.
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { Option } from "commander";
import { LockstepError } from "../../base/errors.js";
import { printable } from "../../base/text.js";
import { fileKindOf, openFile } from "../../engine/replay/container.js";
import { loadLevel } from "../../liquid/formats/level-file.js";
import { lastChecksumOf, parseRecording, type ParsedReplay } from "../../engine/replay/replay-file.js";
import { LiquidTape } from "../../liquid/formats/tape.js";
import { LAYOUT } from "../../liquid/formats/state-record.js";
import type { GameView } from "../../liquid/kernel/types.js";
import type { Level } from "../../liquid/level/level.js";
import { RULE_KEYS, RULES } from "../../liquid/level/rule-table.js";
import { HEAD_BYTES, readStoredFile } from "../../node/files.js";
import { openMap, type Settings } from "../options.js";
import { print, warn } from "../progress.js";

/** Twice the usual distance between keyframes. A replay without any can hold hours of play. */
const MAX_ROUNDS_PLAYED = 1000;

/** The flags that name the level of files that do not include it. */
export interface LevelFlags {
  readonly map?: string;
  readonly set?: Settings;
}

/** `--map`, for {@link levelOf}. */
export function mapOption(): Option {
  return new Option("--map <map>", "the map of files that do not include their level");
}

/** The level that `--map` and `--set` name, if any. */
export async function levelOf({ map, set }: LevelFlags): Promise<Level | undefined> {
  if (map !== undefined)
    return isStoredFile(map) && !set ? loadLevel(readStoredFile(map, ["level"])) : openMap(map, { set });
  if (set) throw new LockstepError("bad-argument", "--set cannot change a stored game; it applies to a map");
  return undefined;
}

/** Runs `action`, and puts the file's name before the message of an error. */
export async function naming<T>(file: string, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (cause) {
    if (!(cause instanceof LockstepError)) throw cause;
    throw new LockstepError(cause.code, `${printable(file)}: ${cause.message}`, { cause });
  }
}

/** Whether `path` is a stored level, snapshot or replay, by its first bytes. It never throws. */
export function isStoredFile(path: string): boolean {
  try {
    if (!statSync(path).isFile()) return false;
    const descriptor = openSync(path, "r");
    try {
      const head = new Uint8Array(HEAD_BYTES);
      return fileKindOf(head.subarray(0, readSync(descriptor, head))) !== null;
    } finally {
      closeSync(descriptor);
    }
  } catch {
    // Whoever opens it as a map will say what is wrong.
    return false;
  }
}

/** What `inspect --json` prints, and the rows that say the same in words. */
interface Summary {
  readonly json: object;
  readonly rows: (readonly [string, string])[];
}

function summarizeLevel(level: Level): Summary {
  const { width, height, depth, freeCells, checksum, rules } = level;
  const changed = RULE_KEYS.filter((key) => rules[key] !== RULES[key].default);
  return {
    json: { width, height, depth, freeCells, checksum, rules },
    rows: [
      ["level", `${checksum}, ${width}x${height}x${depth} with ${freeCells} floor cells`],
      ...changed.map((key, index) => [index === 0 ? "rules" : "", `${key} = ${rules[key]}`] as const),
    ],
  };
}

function summarizeGame(game: GameView): Summary {
  const { over, winner } = game;
  const [sections, teams] = [game.sectionChecksums(), game.teams()];
  const armies = teams.map(({ color, fighters }) => `${color} ${fighters}`).join(", ");
  return {
    json: { sections, over, winner, teams },
    rows: [
      ...Object.entries(sections).map(([section, checksum]) => [`  ${section}`, checksum] as const),
      ["teams", armies || "none"],
      ...(over ? [["over", winner ? `${winner} won` : "a draw"] as const] : []),
    ],
  };
}

function summarizeReplay({ start, states, lastRound, complete, tornBytes, metadata }: ParsedReplay): Summary {
  const keyframes = states.length - 1;
  const ending = complete
    ? ""
    : `, cut short${tornBytes > 0 ? ` in a record of which ${tornBytes} bytes are left` : ""}`;
  return {
    json: { firstRound: start.round, lastRound, complete, tornBytes, keyframes, metadata },
    rows: [
      ["rounds", `${start.round} to ${lastRound}${ending}`],
      ["keyframes", String(keyframes)],
      ...Object.entries(metadata).map(([key, value]) => ["metadata", `${key}: ${value}`] as const),
    ],
  };
}

/** The state of the last round, unless reaching it would take long or give another than was recorded. */
async function lastState(tape: LiquidTape): Promise<GameView | undefined> {
  const { lastRound } = tape;
  if (lastRound - tape.stateUpTo(lastRound).round > MAX_ROUNDS_PLAYED) return undefined;
  const game = await tape.seek(lastRound);
  if (tape.check(game) === null) return game;
  warn("the last round does not play as it was recorded; verify the replay to find out why");
  return undefined;
}

async function summarize(bytes: Uint8Array): Promise<Summary & { level?: Level; game?: GameView }> {
  if (fileKindOf(bytes) === "level") {
    const level = loadLevel(bytes);
    const { formatVersion } = openFile(bytes, "level");
    const { json, rows } = summarizeLevel(level);
    const head = ["file", `level, format ${formatVersion}`] as const;
    return { level, json: { kind: "level", formatVersion, ...json }, rows: [head, ...rows] };
  }
  const replay = parseRecording(bytes, LAYOUT);
  const { kind, formatVersion, simulationVersion } = replay.file;
  const { start, lastRound: round } = replay;
  const checksum = lastChecksumOf(replay);
  const tape = replay.level && (await LiquidTape.open(replay, {}));
  const game = tape && (await lastState(tape));
  const absent: Summary = {
    json: { checksum: start.levelChecksum },
    rows: [["level", `${start.levelChecksum}, not included`]],
  };
  const level = tape ? summarizeLevel(tape.blank.level) : absent;
  const parts: Summary[] = [
    {
      json: { kind, formatVersion, simulationVersion },
      rows: [["file", `${kind}, format ${formatVersion}, simulation ${simulationVersion}`]],
    },
    { json: { includesLevel: tape !== undefined, level: level.json }, rows: level.rows },
    ...(kind === "replay" ? [summarizeReplay(replay)] : []),
    { json: { round, checksum }, rows: [["checksum", `${checksum} at round ${round}`]] },
    ...(game ? [summarizeGame(game)] : []),
  ];
  const json = Object.assign({}, ...parts.map((part) => part.json));
  return { level: tape?.blank.level, game, json, rows: parts.flatMap((part) => part.rows) };
}

/**
 * Prints what a stored file holds. Returns its level and its last state, as far as it has them, for a
 * picture.
 */
export async function inspectFile(
  path: string,
  flags: { readonly json?: boolean; readonly set?: Settings } = {},
): Promise<{ level?: Level; game?: GameView }> {
  await levelOf({ set: flags.set });
  const bytes = readStoredFile(path, ["level", "snapshot", "replay"]);
  const { json, rows, level, game } = await naming(path, () => summarize(bytes));
  if (flags.json) print(printable(JSON.stringify(json)));
  else for (const [label, text] of rows) print(printable(`${label.padEnd(12)} ${text}`));
  return { level, game };
}
