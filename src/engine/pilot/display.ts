// The drafts that are on show: the newest, and for smooth drawing the one before it.
import type { Machine, Saved } from "../game/contract.js";

/** A draft and the one before it may be under way at once. */
const MAX_SPARES = 2;

/** A game through which shown states are looked at. It reads one only when someone asks. */
class Viewer {
  #shown: Saved | undefined;
  #view: unknown;

  constructor(readonly game: Machine) {}

  view(shown: Saved): unknown {
    if (this.#shown !== shown) this.#view = this.game.look(shown);
    this.#shown = shown;
    return this.#view;
  }
}

/** It owns the buffers of what it is given, and hands them back for reuse. */
export class Display {
  /** Whether anyone has asked for the previous draft. */
  blending = false;
  #previous: Saved | undefined;
  readonly #viewers: Viewer[];
  #spares: ArrayBuffer[] = [];

  constructor(
    public shown: Saved,
    games: readonly [Machine, Machine],
  ) {
    this.#viewers = games.map((game) => new Viewer(game));
  }

  current(): unknown {
    return this.#viewers[0].view(this.shown);
  }

  previous(): unknown {
    this.blending = true;
    return this.#previous ? this.#viewers[1].view(this.#previous) : this.current();
  }

  /** Puts a draft on show. `follows`: it is the one on show played on by a round. */
  show(state: Saved, previous: Saved | undefined, follows: boolean): void {
    this.recycle(this.#previous);
    const keeps = follows && this.blending && !previous;
    if (!keeps) this.recycle(this.shown);
    this.#previous = keeps ? this.shown : previous;
    this.shown = state;
  }

  recycle(state: Saved | undefined): void {
    if (state?.bytes && this.#spares.length < MAX_SPARES) this.#spares.push(state.bytes.buffer);
  }

  takeSpares(count: number): ArrayBuffer[] {
    return this.#spares.length === 0 ? [] : this.#spares.splice(0, count);
  }

  dispose(): void {
    for (const { game } of this.#viewers) game.dispose();
  }
}
