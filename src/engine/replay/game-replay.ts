// Playing, verifying and comparing the replays of a user's game.
import { LockstepError } from "../../base/errors.js";
import { checkOptionNames } from "../../base/options.js";
import { clonePlain } from "../game/clone.js";
import { markDecoded } from "../game/commands.js";
import { blueprintOf, type Blueprint } from "../game/define.js";
import { GameError } from "../game/game-error.js";
import { Instance } from "../game/instance.js";
import { diffWorlds } from "../game/portrait.js";
import { SETUP } from "../game/setup.js";
import type { GameDefinition, GameInstance, GameTypes } from "../game/types.js";
import { STATE, type World } from "../game/world.js";
import { compareTapes } from "./compare.js";
import type { StoredData } from "./container.js";
import { playInFull } from "./game-recorder.js";
import { layoutOf, type GameSnapshot } from "./game-snapshot.js";
import { checkLimit, GameTape, type GameTapeKinds } from "./game-tape.js";
import { dataOf, parseRecording, parseReplay, type ParsedReplay } from "./replay-file.js";
import type { GameReadOptions, GameReplay, GameReplayDifference, GameVerification } from "./types.js";
import { extentOf, findMismatch } from "./verify.js";

/**
 * Opens a replay of a game, given as bytes or hexa. It reads from the bytes as it goes, so do not change them.
 *
 * Rejects as `loadSnapshot` does.
 */
export async function loadReplay<Types extends GameTypes>(
  game: GameDefinition<Types>,
  data: StoredData,
  options: Pick<GameReadOptions, "strict"> = {},
): Promise<GameReplay<Types>> {
  checkOptionNames(options, ["strict"]);
  const blueprint = blueprintOf(game);
  const tape = new GameTape(blueprint, parseReplay(data, layoutOf(blueprint)), options);
  (await tape.loadForCaller(tape.replay.start)).dispose();
  const replay: GameReplay = {
    ...extentOf(tape.replay),
    setup: clonePlain(tape.setup.value, SETUP),
    metadata: tape.replay.metadata,
    failure: tape.failure,
    commandsAt(round) {
      const commands = tape.checkRound(round) === tape.lastRound ? tape.lastCommands : tape.commandsAt(round);
      return commands.map((command) => markDecoded(clonePlain(command, STATE)));
    },
    async seek(round) {
      const world = await tape.loadForCaller(tape.stateUpTo(tape.checkRound(round)));
      try {
        return new Instance(tape.vouchFor(tape.playTo(world, round)));
      } catch (error) {
        world.dispose();
        throw error;
      }
    },
  };
  return replay as GameReplay<Types>;
}

/**
 * Plays a replay of a game from its start, on the calling thread, and checks every recorded checksum and
 * keyframe. A snapshot counts as a replay of no rounds. `onProgress` is given the share played, from 0 to 1.
 *
 * Rejects as `loadSnapshot` does. A round that plays differently, or fails, is a result and not an error.
 */
export async function verifyReplay<Types extends GameTypes>(
  game: GameDefinition<Types>,
  data: GameSnapshot,
  options: GameReadOptions<NoInfer<Types>["setup"]> & {
    readonly onProgress?: (fraction: number) => void;
  } = {},
): Promise<GameVerification> {
  checkOptionNames(options, ["setup", "strict", "limit", "onProgress"]);
  const blueprint = blueprintOf(game);
  const tape = new GameTape(blueprint, parseRecording(dataOf(data), layoutOf(blueprint)), options);
  const failed = { ok: false, ...extentOf(tape.replay), mismatch: null, failure: null };
  const atEnd = (world: World): void => void (tape.failure && playInFull(world, tape.lastCommands));
  try {
    const found = await findMismatch<GameTapeKinds>(tape, options.onProgress, atEnd);
    if (!found) return { ...failed, ok: true };
    const { round, agreedRound, keyframe } = found;
    return { ...failed, mismatch: { round, agreedRound, keyframe } };
  } catch (error) {
    if (!(error instanceof GameError)) throw error;
    const { round, code, message } = error;
    return { ...failed, failure: { round, code, message } };
  } finally {
    tape.close();
  }
}

/** {@link diffReplays} of files that have been parsed. */
export async function compareGameReplays(
  game: Blueprint,
  replays: readonly [ParsedReplay, ParsedReplay],
  options: GameReadOptions,
): Promise<GameReplayDifference | null> {
  const tapes: GameTape[] = [];
  const open = (replay: ParsedReplay): GameTape => tapes[tapes.push(new GameTape(game, replay, options)) - 1];
  try {
    const { difference } = await compareTapes<GameTapeKinds>(replays, open);
    if (!difference) return null;
    const { cause, round, agreedRound, spans, commands, faulty, states } = difference;
    return { cause, round, agreedRound, spans, commands, faulty, states };
  } finally {
    for (const tape of tapes) tape.close();
  }
}

/**
 * Finds the first round at which two replays of a game part. Null if they hold the same rounds in the same
 * states. Either may be a snapshot, which is compared with the other at its round.
 *
 * Rejects as `loadSnapshot` does, and with a GameError if the game fails in a round that has to be played.
 */
export async function diffReplays<Types extends GameTypes>(
  game: GameDefinition<Types>,
  a: GameSnapshot,
  b: GameSnapshot,
  options: GameReadOptions<NoInfer<Types>["setup"]> = {},
): Promise<GameReplayDifference<Types> | null> {
  checkOptionNames(options, ["setup", "strict", "limit"]);
  const blueprint = blueprintOf(game);
  const parse = (data: GameSnapshot): ParsedReplay => parseRecording(dataOf(data), layoutOf(blueprint));
  return compareGameReplays(blueprint, [parse(a), parse(b)], options);
}

/**
 * Lists how two instances of a game differ, in lines such as `units[3].hp: 40 / 41`. Empty if they do not.
 *
 * @throws LockstepError `bad-argument`; `wrong-game`. GameError for a state that cannot be stored.
 */
export function diffGames(
  a: GameInstance,
  b: GameInstance,
  options: Pick<GameReadOptions, "limit"> = {},
): string[] {
  checkOptionNames(options, ["limit"]);
  const [first, second] = [a, b].map(Instance.worldOf);
  if (first.game.id !== second.game.id) {
    throw new LockstepError(
      "wrong-game",
      `one game is "${first.game.id}", and the other "${second.game.id}"`,
    );
  }
  return diffWorlds(first, second, checkLimit(options.limit));
}
