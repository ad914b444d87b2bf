// What runs on a worker. Every call is short, so that the calling thread is never kept waiting for long.
import type { Command } from "../../liquid/kernel/commands.js";
import type { GameEvent } from "../../liquid/kernel/events.js";
import type { Backend, Game } from "../../liquid/kernel/types.js";
import type { Level } from "../../liquid/level/level.js";
import { Rewinder } from "./rewinder.js";
import {
  advance,
  checksumsOf,
  loadState,
  newGame,
  packState,
  saveState,
  type SavedState,
} from "./simulation.js";
import type { RoundChecksums } from "./types.js";

/** The commands of consecutive rounds, one list a round. */
export type Script = readonly (readonly Command[])[];

/** What a new engine needs to know. */
export interface EngineSetup {
  readonly level: Level;
  readonly backend: Backend;
}

/** Asks the draft to go back to `from`, if it is past it, and to play `script` from there. */
export interface DraftJob {
  /** A state to start over from. */
  readonly base?: SavedState;
  readonly from: number;
  readonly script: Script;
  /** No later job will go back before this round. */
  readonly firstUnsealed: number;
  readonly window: number;
  /** A buffer for the resulting state, handed over by the caller. */
  readonly spare?: ArrayBuffer;
}

/** The events of each round played, and the real time that all took. */
interface Played {
  readonly events: GameEvent[][];
  readonly ms: number;
}

/** A result's `state` is handed over to the caller, not copied. */
interface WithState {
  readonly state: SavedState;
}

/** The calls that a worker answers. */
export interface Engine {
  start(setup: EngineSetup): Promise<void>;
  load(state: SavedState): void;
  save(): WithState;
  playReference(script: Script, save: boolean): Played & Partial<WithState> & { checksums: RoundChecksums[] };
  playDraft(job: DraftJob): Played & WithState;
  /** Plays on from a state, leaving the engine's own game alone. */
  replay(state: SavedState, script: Script): WithState;
  pack(state: SavedState, includeLevel: boolean): Uint8Array;
}

/** The buffers that a call or its answer hands over to the other thread. */
export function transfersOf(message: { a?: Partial<DraftJob>[]; r?: Partial<WithState> }): ArrayBuffer[] {
  const buffer = message.a?.[0]?.spare ?? message.r?.state?.bytes.buffer;
  return buffer ? [buffer] : [];
}

/** Makes an engine, whose first call must be `start`. */
export function createEngine(): Engine {
  let game: Game;
  let rewinder: Rewinder;
  let scratch: Game | undefined;

  function scratchAt(state: SavedState): Game {
    scratch ??= game.clone();
    loadState(scratch, state);
    return scratch;
  }

  return {
    async start({ level, backend }) {
      game = await newGame(level, { backend });
      rewinder = new Rewinder(game);
    },
    load: (state) => loadState(game, state),
    save: () => ({ state: saveState(game) }),
    playReference(script, save) {
      const started = performance.now();
      const events: GameEvent[][] = [];
      const checksums: RoundChecksums[] = [];
      for (const commands of script) {
        events.push(advance(game, commands));
        checksums.push(checksumsOf(game));
      }
      return {
        events,
        checksums,
        state: save ? saveState(game) : undefined,
        ms: performance.now() - started,
      };
    },
    playDraft({ base, from, script, firstUnsealed, window, spare }) {
      const started = performance.now();
      if (base) rewinder.startOver(base);
      rewinder.goBack(from);
      rewinder.forgetBefore(firstUnsealed);
      const events = script.map((commands) => rewinder.advance(commands, firstUnsealed, window));
      return { events, state: saveState(game, spare), ms: performance.now() - started };
    },
    replay(state, script) {
      const copy = scratchAt(state);
      for (const commands of script) advance(copy, commands);
      return { state: saveState(copy) };
    },
    pack: (state, includeLevel) => packState(scratchAt(state), includeLevel),
  };
}
