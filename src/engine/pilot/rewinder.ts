import type { Command } from "../../liquid/kernel/commands.js";
import type { GameEvent } from "../../liquid/kernel/events.js";
import type { Game } from "../../liquid/kernel/types.js";
import { advance, loadState, saveState, type SavedState } from "./simulation.js";

/** Past this, a window's states are saved every few rounds, and going back replays the gap. */
const SAVED_BYTES = 96 << 20;

/** A saved state and the commands played between it and the next. */
interface Mark {
  readonly state: SavedState;
  readonly script: (readonly Command[])[];
}

/** Plays a game so that it can go back to any unsealed round. */
export class Rewinder {
  readonly #game: Game;
  readonly #savedBytes: number;
  /** Oldest first. */
  readonly #marks: Mark[] = [];
  readonly #spares: ArrayBuffer[] = [];

  constructor(game: Game, savedBytes = SAVED_BYTES) {
    this.#game = game;
    this.#savedBytes = savedBytes;
  }

  startOver(state: SavedState): void {
    this.#drop(0, this.#marks.length);
    loadState(this.#game, state);
  }

  advance(commands: readonly Command[], firstUnsealed: number, window: number): GameEvent[] {
    let mark = this.#marks.at(-1);
    const due = !mark || mark.script.length * this.#savedBytes >= window * mark.state.bytes.length;
    if (due && this.#game.round >= firstUnsealed) {
      mark = { state: saveState(this.#game, this.#spares.pop()), script: [] };
      this.#marks.push(mark);
    }
    mark?.script.push(commands);
    return advance(this.#game, commands);
  }

  goBack(round: number): void {
    if (round === this.#game.round) return;
    const index = this.#marks.findLastIndex(({ state }) => state.round <= round);
    const { state, script } = this.#marks[index];
    this.#drop(index + 1, this.#marks.length);
    script.length = round - state.round;
    loadState(this.#game, state);
    for (const commands of script) advance(this.#game, commands);
  }

  forgetBefore(round: number): void {
    const needed = this.#marks.findIndex(({ state, script }) => state.round + script.length > round);
    this.#drop(0, needed < 0 ? this.#marks.length : needed);
  }

  #drop(start: number, end: number): void {
    for (const { state } of this.#marks.splice(start, end - start)) this.#spares.push(state.bytes.buffer);
  }
}
