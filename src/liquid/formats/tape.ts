import { LockstepError } from "../../base/errors.js";
import type { Command } from "../kernel/commands.js";
import { createGame } from "../kernel/game.js";
import { restoreTrustedState, stateBytes } from "../kernel/internal.js";
import type { Game, GameView, Section } from "../kernel/types.js";
import type { ParsedReplay } from "./replay-file.js";
import { commandsIn, conflictOf, evidenceIn, evidenceOf, type Evidence } from "./rounds-record.js";
import type { LoadOptions } from "./snapshot.js";
import { fillGame, inflateState, levelFor, type StoredState } from "./state-record.js";

/** The number of items at the start of a sorted list for which `holds` is true. */
function countWhile<T>(items: readonly T[], holds: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Random access to a replay, for playing, verifying and comparing. Rounds must be within it. */
export class Tape {
  #read = { index: -1, commands: [] as Command[][] };

  private constructor(
    readonly replay: ParsedReplay,
    /** A new game of the replay's level, which is only ever cloned. */
    readonly blank: Game,
  ) {}

  static async open(replay: ParsedReplay, options: LoadOptions): Promise<Tape> {
    const level = levelFor(replay.start, options.level, replay.level);
    return new Tape(replay, await createGame(level, { backend: options.backend }));
  }

  get firstRound(): number {
    return this.replay.start.round;
  }

  get lastRound(): number {
    return this.replay.lastRound;
  }

  /** The commands of a round before the last. */
  commandsAt(round: number): readonly Command[] {
    const { stretches } = this.replay;
    const index = countWhile(stretches, (stretch) => stretch.to <= round);
    if (this.#read.index !== index) this.#read = { index, commands: commandsIn(stretches[index]) };
    return this.#read.commands[round - stretches[index].from];
  }

  /** What the recorder noted of the state of a round. */
  evidenceAt(round: number): Evidence {
    const { start, stretches } = this.replay;
    if (round === start.round) return { checksum: start.checksum };
    return evidenceIn(stretches[countWhile(stretches, (stretch) => stretch.to < round)], round);
  }

  /** Null if a game fits what was noted of its round. Otherwise the sections that do not. */
  check(game: Game): Section[] | null {
    const recorded = this.evidenceAt(game.round);
    return conflictOf(recorded, evidenceOf(game, recorded));
  }

  /** The last stored state at or before a round. */
  stateUpTo(round: number): StoredState {
    const { states } = this.replay;
    return states[countWhile(states, (state) => state.round <= round) - 1];
  }

  /** The first stored state at or after a round. */
  stateFrom(round: number): StoredState | undefined {
    const { states } = this.replay;
    return states[countWhile(states, (state) => state.round < round)];
  }

  /** A new game in a stored state. */
  load(state: StoredState): Game {
    return fillGame(this.blank.clone(), state);
  }

  /**
   * A stored state, even an impossible one as a faulty peer's may be. It is only fit to be compared and
   * drawn: it must never advance, and never reach a user.
   */
  loadToRead(state: StoredState): GameView {
    try {
      return this.load(state);
    } catch (error) {
      if (!(error instanceof LockstepError) || error.code !== "bad-state") throw error;
      const bytes = inflateState(state, this.blank.level);
      const game = this.blank.clone();
      if (bytes.length % Int32Array.BYTES_PER_ELEMENT !== 0) throw error;
      restoreTrustedState(game, bytes);
      if (stateBytes(game).length !== bytes.length || game.checksum() !== state.checksum) throw error;
      return game;
    }
  }

  /** Plays a game on to a round, without checking it. */
  playTo(game: Game, round: number): Game {
    while (game.round < round) game.advance(this.commandsAt(game.round));
    return game;
  }

  /** A new game at a round, played from the nearest stored state. */
  seek(round: number): Game {
    return this.playTo(this.load(this.stateUpTo(round)), round);
  }
}
