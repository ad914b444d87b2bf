// The record that holds a stretch of a replay: its commands, and the checksums that playing them must give.
import { strFromU8, strToU8 } from "fflate";
import { messageOf } from "../../base/errors.js";
import { parseCommand } from "../kernel/command-text.js";
import { MAX_ROUND, type Command } from "../kernel/commands.js";
import { checksumOfSections } from "../kernel/game.js";
import { SECTIONS, type GameView, type Section } from "../kernel/types.js";
import { corrupt } from "../../engine/replay/container.js";
import { fromHexa, toHexa } from "../../engine/replay/hexa.js";
import { popChecksum, pushChecksum } from "./level-file.js";
import { inflateBlock, popBlock, pushBlock, type Block } from "../../engine/replay/pack.js";
import { HexaSerializer } from "../../engine/replay/serializer.js";

export const ROUNDS_TAG = "R";
export const END_TAG = "E";
export const METADATA_TAG = "m";

/** The most rounds in one record, so that a few bytes cannot ask for days of work. */
export const MAX_RECORD_ROUNDS = 10_000;
/** The most characters of command text in one record. */
export const MAX_RECORD_TEXT = 1 << 24;
/** The most bytes of a replay's metadata, as JSON. */
export const MAX_METADATA_BYTES = 1 << 16;

/** A round's marks are the last digits of its section checksums. One in 65,536 hides a fault for a round. */
const MARK_DIGITS = 4;
const MARKS_BYTES = (SECTIONS.length * MARK_DIGITS) / 2;

/** What is known of a state: the end of each section's checksum, or all of it and the game's checksum too. */
export interface Evidence {
  readonly sections?: Readonly<Record<Section, string>>;
  readonly checksum?: string;
}

/** Rounds `from` up to `to`, which lead to the states of rounds `from + 1` to `to`. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
  /** The marks after each round, or none. */
  readonly marks: Uint8Array;
  /** The state of round `to`. */
  readonly checkpoint: Required<Evidence>;
  readonly script: Block;
}

function bySection(digitsOf: (index: number) => string): Record<Section, string> {
  return Object.fromEntries(SECTIONS.map((name, index) => [name, digitsOf(index)])) as Record<
    Section,
    string
  >;
}

/** The marks of a game's present state, in hexa. */
export function marksOf(game: GameView): string {
  const checksums = game.sectionChecksums();
  return SECTIONS.map((section) => checksums[section].slice(-MARK_DIGITS)).join("");
}

/** The payload of a record of the rounds that led from round `from` to `game`. */
export function encodeStretch(game: GameView, from: number, marks: string, script: string): Uint8Array {
  const out = new HexaSerializer().pushInt32(from).pushInt32(game.round - from);
  const checksums = game.sectionChecksums();
  pushChecksum(out, checksumOfSections(game.level, checksums));
  for (const section of SECTIONS) pushChecksum(out, checksums[section]);
  out.pushInt8(marks ? 1 : 0).pushBytes(fromHexa(marks));
  pushBlock(out, strToU8(script, true));
  return out.toBytes();
}

/** Reads the payload of a rounds record, without inflating its commands. */
export function parseStretch(payload: Uint8Array): Stretch {
  const input = new HexaSerializer(payload);
  const [from, count] = [input.popInt32(), input.popInt32()];
  if (count < 1 || count > MAX_RECORD_ROUNDS || from + count > MAX_ROUND) {
    throw corrupt("replay", `a record holds ${count} rounds from round ${from}`);
  }
  const checkpoint = { checksum: popChecksum(input), sections: bySection(() => popChecksum(input)) };
  const marks = input.popBytes(input.popInt8() === 0 ? 0 : count * MARKS_BYTES);
  const script = popBlock(input, "replay");
  if (script.length > MAX_RECORD_TEXT) {
    throw corrupt("replay", `the record from round ${from} holds ${script.length} bytes of commands`);
  }
  return { from, to: from + count, marks, checkpoint, script };
}

/** What a stretch says of the state of a round after its first. */
export function evidenceIn(stretch: Stretch, round: number): Evidence {
  if (round === stretch.to) return stretch.checkpoint;
  if (stretch.marks.length === 0) return {};
  const at = (round - stretch.from - 1) * MARKS_BYTES;
  const digits = toHexa(stretch.marks.subarray(at, at + MARKS_BYTES));
  return { sections: bySection((index) => digits.slice(index * MARK_DIGITS, (index + 1) * MARK_DIGITS)) };
}

/** As much about a game as is needed to check it against `wanted`. */
export function evidenceOf(game: GameView, wanted: Evidence): Evidence {
  const sections = wanted.sections && game.sectionChecksums();
  return {
    sections,
    checksum: wanted.checksum && checksumOfSections(game.level, sections ?? game.sectionChecksums()),
  };
}

/** Null if the two may be of one state. Otherwise the sections that differ, as far as they show. */
export function conflictOf(a: Evidence, b: Evidence): Section[] | null {
  const differ = (x?: string, y?: string): boolean => !!x && !!y && !x.endsWith(y) && !y.endsWith(x);
  const sections = SECTIONS.filter((section) => differ(a.sections?.[section], b.sections?.[section]));
  return sections.length > 0 || differ(a.checksum, b.checksum) ? sections : null;
}

/** The commands of each round of a stretch. */
export function commandsIn({ from, to, script }: Stretch): Command[][] {
  const rounds = Array.from({ length: to - from }, (): Command[] => []);
  const text = strFromU8(inflateBlock(script, "replay"), true);
  try {
    for (const [line] of text.matchAll(/[^\n]+/g)) {
      const command = parseCommand(line);
      if (command.round < from || command.round >= to) throw new Error(`one is for round ${command.round}`);
      rounds[command.round - from].push(command);
    }
  } catch (error) {
    throw corrupt("replay", `the commands from round ${from} cannot be read: ${messageOf(error)}`);
  }
  return rounds;
}
