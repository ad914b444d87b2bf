import { strToU8 } from "fflate";
import { LockstepError } from "../../base/errors.js";
import { checkInteger } from "../../base/integers.js";
import { checkOptionNames } from "../../base/options.js";
import { quote } from "../../base/text.js";
import { formatCommand, toCommand } from "../kernel/command-text.js";
import { canonicalOrder, MAX_ROUND, type CommandInput } from "../kernel/commands.js";
import type { GameView } from "../kernel/types.js";
import { fileHeader, joinBytes, MAX_BYTES, sealRecord } from "../../engine/replay/container.js";
import { encodeLevel, LEVEL_TAG } from "./level-file.js";
import {
  encodeStretch,
  END_TAG,
  marksOf,
  MAX_METADATA_BYTES,
  MAX_RECORD_ROUNDS,
  MAX_RECORD_TEXT,
  METADATA_TAG,
  ROUNDS_TAG,
} from "./rounds-record.js";
import { HexaSerializer } from "../../engine/replay/serializer.js";
import type { SaveOptions } from "./snapshot.js";
import { checkGame, encodeState, STATE_TAG } from "./state-record.js";

/** One second at the usual pace, which is also the most that a killed process loses. */
const CHECKSUM_INTERVAL = 50;
/** A seek then plays ten seconds of the game at most, and a keyframe is far larger than their commands. */
const KEYFRAME_INTERVAL = 500;
/** Past this size no more keyframes are written, which leaves room for days of commands. */
const KEYFRAME_BUDGET = MAX_BYTES.replay / 2;
/** The most command text in one round. A record ends early once it holds as much. */
const MAX_ROUND_TEXT = MAX_RECORD_TEXT / 2;

/** Options of {@link createRecorder}. */
export interface RecorderOptions extends SaveOptions {
  /** Rounds in each record, which ends with full checksums. From 1 to 10,000; default 50. */
  readonly checksumInterval?: number;
  /** Rounds between stored states, which make seeking quick. Default 500; 0 stores only the start. */
  readonly keyframeInterval?: number;
  /** Default true: also keeps 10 bytes of each round's checksums, which tell the very round of a fault. */
  readonly markRounds?: boolean;
  /** Your own notes, such as the map's name or the players', up to 64 KB. */
  readonly metadata?: Readonly<Record<string, string>>;
}

/** Writes the replay of a game as it goes. */
export interface Recorder {
  /**
   * Notes the round that the game has just played. Call it after each `advance`, with the same commands.
   * DUMP commands change nothing, and are left out.
   *
   * @throws LockstepError `wrong-round` unless the game has played exactly one more round and the commands
   * are for it; `bad-command`; `too-large` past 8 MB of commands in a round or 1 GB in all; `closed`.
   */
  record(commands?: Iterable<CommandInput>): void;
  /** The bytes written since the last call, which are often none. Together they are a playable replay. */
  take(): Uint8Array;
  /**
   * Ends the replay and returns the bytes not yet taken: all of it, if `take` was never called.
   *
   * @throws LockstepError `wrong-round` if the game has played a round that was not recorded; `closed`.
   */
  finish(): Uint8Array;
}

function encodeMetadata(metadata: Readonly<Record<string, string>>): Uint8Array {
  for (const [key, value] of Object.entries(metadata)) {
    if (typeof value !== "string") {
      throw new LockstepError("bad-argument", `metadata ${quote(key)} must be text, not ${quote(value)}`);
    }
  }
  const bytes = strToU8(JSON.stringify({ ...metadata }));
  if (bytes.length <= MAX_METADATA_BYTES) return bytes;
  throw new LockstepError("too-large", `the metadata is past the limit of ${MAX_METADATA_BYTES} bytes`);
}

function scriptOf(inputs: Iterable<CommandInput>, round: number): string {
  const commands = Array.from(inputs, (input) => toCommand(input, round));
  const stray = commands.find((command) => command.round !== round);
  if (stray) {
    throw new LockstepError("wrong-round", `a command for round ${stray.round} is not of round ${round}`);
  }
  const kept = canonicalOrder(commands.filter((command) => command.type !== "dump"));
  const script = kept.map((command) => `${formatCommand(command)}\n`).join("");
  if (script.length <= MAX_ROUND_TEXT) return script;
  throw new LockstepError("too-large", `a round's commands are past the limit of ${MAX_ROUND_TEXT} bytes`);
}

/**
 * Starts a replay at the game's present round. The recorder only reads the game.
 *
 * @throws LockstepError `bad-argument` for an option out of range; `too-large` for the metadata.
 */
export function createRecorder(game: GameView, options: RecorderOptions = {}): Recorder {
  checkOptionNames(options, [
    "includeLevel",
    "checksumInterval",
    "keyframeInterval",
    "markRounds",
    "metadata",
  ]);
  checkGame(game);
  const { checksumInterval = CHECKSUM_INTERVAL, keyframeInterval = KEYFRAME_INTERVAL } = options;
  const { includeLevel = true, markRounds = true, metadata } = options;
  checkInteger("checksumInterval", checksumInterval, 1, MAX_RECORD_ROUNDS);
  checkInteger("keyframeInterval", keyframeInterval, 0, MAX_ROUND);

  let last = fileHeader("replay");
  let untaken = [last];
  let size = last.length;
  let closed = false;
  let round = game.round;
  let keyframeRound = round;
  let open = { from: round, marks: "", script: "" };

  function write(tag: string, payload: Uint8Array): void {
    const record = sealRecord(last, { tag, payload });
    if (size + record.length > MAX_BYTES.replay) {
      closed = true;
      throw new LockstepError("too-large", `the replay has reached the limit of ${MAX_BYTES.replay} bytes`);
    }
    untaken.push((last = record));
    size += record.length;
  }

  function endStretch(withKeyframe: boolean): void {
    if (round > open.from) write(ROUNDS_TAG, encodeStretch(game, open.from, open.marks, open.script));
    open = { from: round, marks: "", script: "" };
    if (!withKeyframe || round === keyframeRound) return;
    if (size < KEYFRAME_BUDGET) write(STATE_TAG, encodeState(game));
    keyframeRound = round;
  }

  function expectRound(expected: number): void {
    if (closed) throw new LockstepError("closed", "the replay has ended");
    if (game.round === expected) return;
    const cause = `the game is at round ${game.round}, not ${expected}`;
    throw new LockstepError("wrong-round", `${cause}; call record once after each advance`);
  }

  function take(): Uint8Array {
    const bytes = joinBytes(untaken);
    untaken = [];
    return bytes;
  }

  if (metadata) write(METADATA_TAG, encodeMetadata(metadata));
  if (includeLevel) write(LEVEL_TAG, encodeLevel(game.level));
  write(STATE_TAG, encodeState(game));

  return {
    take,
    record(commands = []) {
      expectRound(round + 1);
      open.script += scriptOf(commands, round);
      if (markRounds) open.marks += marksOf(game);
      round++;
      // Multiples of the intervals, so that peers who start at different rounds store the same ones.
      const keyframeDue = keyframeInterval > 0 && round % keyframeInterval === 0;
      const full = open.script.length >= MAX_ROUND_TEXT;
      if (keyframeDue || full || round % checksumInterval === 0) endStretch(keyframeDue);
    },
    finish() {
      expectRound(round);
      endStretch(keyframeInterval > 0);
      write(END_TAG, new HexaSerializer().pushInt32(round).toBytes());
      closed = true;
      return take();
    },
  };
}
