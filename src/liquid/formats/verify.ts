import { checkOptionNames } from "../../base/options.js";
import type { Backend, Game, Section } from "../kernel/types.js";
import { fileKindOf, type StoredData } from "../../engine/replay/container.js";
import { diffGames, type DiffOptions, type SectionDifference } from "./diff-games.js";
import { parseReplay, parseSnapshotAsReplay, type ParsedReplay } from "./replay-file.js";
import type { LoadOptions } from "./snapshot.js";
import { Tape } from "./tape.js";

/** The first place at which a replay does not play as it was recorded. */
export interface Mismatch {
  /** The first round whose recorded checksums are not those of the game as played here. */
  readonly round: number;
  /** The last round known to agree: the one before, unless the replay was recorded without marks. */
  readonly agreedRound: number;
  /** The sections that differ at `round`. */
  readonly sections: Section[];
  /** How the next keyframe (`a`) differs from the game played on to its round (`b`), if there is one. */
  readonly keyframe: { readonly round: number; readonly differences: SectionDifference[] } | null;
}

/** What playing a replay showed, as plain data. */
export interface Verification {
  /** Whether every recorded checksum and keyframe was met. A replay that was cut short can pass. */
  readonly ok: boolean;
  readonly backend: Backend;
  readonly firstRound: number;
  readonly lastRound: number;
  /** The checksum recorded for the last round. */
  readonly checksum: string;
  /** False if the recorder never finished. */
  readonly complete: boolean;
  /** The length of a last record that was only partly written. */
  readonly tornBytes: number;
  readonly mismatch: Mismatch | null;
}

/** Options of {@link verifyReplay}. */
export interface VerifyOptions extends LoadOptions, DiffOptions {
  /** Called after each round with the share played, from 0 to 1. An error that it throws ends the work. */
  readonly onProgress?: (fraction: number) => void;
}

/** Reads a replay, or a snapshot as a replay of no rounds. */
export function parseRecording(data: StoredData): ParsedReplay {
  return fileKindOf(data) === "snapshot" ? parseSnapshotAsReplay(data) : parseReplay(data);
}

function explain(tape: Tape, game: Game, options: DiffOptions): Mismatch["keyframe"] {
  const state = tape.stateFrom(game.round);
  if (!state) return null;
  tape.playTo(game, state.round);
  return { round: state.round, differences: diffGames(tape.loadToRead(state), game, options) };
}

function findMismatch(tape: Tape, options: VerifyOptions): Mismatch | null {
  const { firstRound, lastRound } = tape;
  const game = tape.load(tape.replay.start);
  let agreedRound = firstRound;
  for (let round = firstRound + 1; round <= lastRound; round++) {
    tape.playTo(game, round);
    const sections = tape.check(game);
    if (sections) return { round, agreedRound, sections, keyframe: explain(tape, game, options) };
    const state = tape.stateUpTo(round);
    // A seek trusts the keyframes, so each must be the very state that playing gives.
    const differences = state.round === round ? diffGames(tape.load(state), game, options) : [];
    if (differences.length > 0) {
      const names = differences.map(({ section }) => section as Section);
      return { round, agreedRound, sections: names, keyframe: { round, differences } };
    }
    if (tape.evidenceAt(round).sections) agreedRound = round;
    options.onProgress?.((round - firstRound) / (lastRound - firstRound));
  }
  return null;
}

/**
 * Plays a replay from its start, on the calling thread, and checks every recorded checksum and keyframe.
 * A snapshot counts as a replay of no rounds.
 *
 * @throws LockstepError as `loadSnapshot` does. A replay that plays differently is a result, not an error.
 */
export async function verifyReplay(data: StoredData, options: VerifyOptions = {}): Promise<Verification> {
  checkOptionNames(options, ["level", "backend", "limit", "onProgress"]);
  const tape = await Tape.open(parseRecording(data), options);
  const mismatch = findMismatch(tape, options);
  const { start, stretches, lastRound, complete, tornBytes } = tape.replay;
  return {
    ok: mismatch === null,
    backend: tape.blank.backend,
    firstRound: start.round,
    lastRound,
    checksum: (stretches.at(-1)?.checkpoint ?? start).checksum,
    complete,
    tornBytes,
    mismatch,
  };
}
