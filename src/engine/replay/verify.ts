// Plays any game's replay from its start, against every checksum and keyframe in it.
import { GameError } from "../game/game-error.js";
import { lastChecksumOf, type ParsedReplay } from "./replay-file.js";
import type { Tape, TapeKinds } from "./tape.js";
import type { InSections, ReplayExtent, ReplayMismatch } from "./types.js";

type Found<K extends TapeKinds> = ReplayMismatch<K["difference"]> & InSections;

/** The rounds that a file holds. */
export function extentOf(replay: ParsedReplay): ReplayExtent {
  const { start, lastRound, complete, tornBytes } = replay;
  return { firstRound: start.round, lastRound, checksum: lastChecksumOf(replay), complete, tornBytes };
}

async function explain<K extends TapeKinds>(tape: Tape<K>, game: K["game"]): Promise<Found<K>["keyframe"]> {
  const state = tape.stateFrom(game.round);
  if (!state) return null;
  try {
    tape.playTo(game, state.round);
    return { round: state.round, differences: tape.diff(await tape.loadToRead(state), game) };
  } catch (error) {
    // A game that has gone astray may fail later on, and the mismatch is the earlier news.
    if (error instanceof GameError) return null;
    throw error;
  }
}

/** The first place at which a replay plays wrongly, if any. `atEnd` is given the game if there is none. */
export async function findMismatch<K extends TapeKinds>(
  tape: Tape<K>,
  onProgress?: (fraction: number) => void,
  atEnd?: (game: K["game"]) => void,
): Promise<Found<K> | null> {
  const { firstRound, lastRound } = tape;
  const game = await tape.load(tape.replay.start);
  let agreedRound = firstRound;
  for (let round = firstRound + 1; round <= lastRound; round++) {
    tape.playTo(game, round);
    const sections = tape.check(game);
    if (sections) return { round, agreedRound, sections, keyframe: await explain(tape, game) };
    const state = tape.stateUpTo(round);
    if (state.round === round) {
      // A seek trusts the keyframes, so each must be the very state that playing gives.
      const stored = await tape.load(state);
      const differences = tape.diff(stored, game);
      tape.release?.(stored);
      if (differences.length > 0) {
        return {
          round,
          agreedRound,
          sections: tape.sectionsOf(differences),
          keyframe: { round, differences },
        };
      }
    }
    if (tape.evidenceAt(round).sections) agreedRound = round;
    onProgress?.((round - firstRound) / (lastRound - firstRound));
  }
  atEnd?.(game);
  return null;
}
