// Makes replays of a session's journal, by playing it on a game of its own.
import { LockstepError } from "../../../base/errors.js";
import type { Checksums, Kinds, Machine, RunOptions } from "../../game/contract.js";
import { GameError } from "../../game/game-error.js";
import type { RecordingSettings } from "../../replay/settings.js";
import { createWriter, type Subject, type Writer } from "../../replay/writer.js";
import type { RecordedPiece } from "../match-types.js";
import type { Dialect } from "./dialect.js";
import type { Journal, Passage } from "./journal.js";
import { nextTask } from "#thread-host";

/** The calling thread is given back after this long, so that the match goes on smoothly. */
const SLICE_MS = 4;
/** A peer is healed with a state of the recent past. One that is older than this begins a new replay. */
const KEPT_CHECKSUMS = 8192;

/** One replay in the making. */
interface Reel {
  readonly match: number;
  readonly game: Machine;
  readonly subject: Subject<Kinds["command"]>;
  /** Of its last rounds. */
  readonly checksums: Map<number, string>;
  /** Made with its first round, so that a lobby's changes leave no empty replays. */
  writer?: Writer<Kinds["command"]>;
}

/** Its calls must not overlap. */
export class Transcriber {
  readonly #pieces: RecordedPiece[] = [];
  #reel: Reel | undefined;
  /** The passage that the reel has been brought to. */
  #passage: Passage | undefined;
  #count = 0;

  constructor(
    private readonly journal: Journal,
    private readonly dialect: Dialect,
    private readonly run: RunOptions,
    private readonly settings: RecordingSettings,
  ) {}

  /** Plays what has been sealed so far, and returns the bytes that this adds to each replay. */
  async take(): Promise<RecordedPiece[]> {
    const { passages, ended } = this.journal;
    // What is sealed meanwhile is left for the next call, or a slow machine would never be done.
    const waiting = [...passages];
    for (const passage of waiting) {
      if (passage !== this.#passage) await this.#begin(passage);
      await this.#play(passage);
      if (ended || passage !== waiting.at(-1)) passages.shift();
    }
    const reel = this.#reel;
    if (ended) {
      if (reel && this.#count === 0) this.#writerOf(reel);
      this.#end();
    } else if (reel?.writer) {
      reel.writer.flush();
      this.#give(reel, reel.writer.take(), false);
    }
    return this.#pieces.splice(0);
  }

  /** Goes on with the replay in hand if it has met the passage's state, and otherwise begins another. */
  async #begin(passage: Passage): Promise<void> {
    const { match, level, start, follows } = passage;
    const game = await this.dialect.simulation.create(level, { ...this.run, idle: true });
    const plain = await this.dialect.subjectOf(game);
    game.load(start);
    const { checksum } = game.checksums();
    this.#passage = passage;
    if (follows && this.#reel?.checksums.get(start.round) === checksum) return game.dispose();
    this.#end();
    const checksums = new Map([[start.round, checksum]]);
    const noted = (): Checksums => {
      const found = plain.checksums();
      checksums.set(found.round, found.checksum).delete(found.round - KEPT_CHECKSUMS);
      return found;
    };
    this.#reel = { match, game, checksums, subject: { ...plain, checksums: noted } };
  }

  async #play(passage: Passage): Promise<void> {
    const { commands, end } = passage;
    const reel = this.#reel;
    let at = 0;
    try {
      for (let rested = performance.now(); reel && reel.game.round < Math.min(end, passage.end);) {
        const { round } = reel.game;
        while (commands[at]?.round < round) at++;
        const first = at;
        while (commands[at]?.round === round) at++;
        const writer = this.#writerOf(reel);
        const played = commands.slice(first, at);
        reel.game.step(played);
        writer.record(played);
        if (performance.now() - rested < SLICE_MS) continue;
        await nextTask();
        rested = performance.now();
      }
    } catch (error) {
      this.#note(error);
      this.#end();
    }
    const done = this.#reel ? at : commands.length;
    if (done > 0) passage.bytes *= 1 - done / commands.length;
    commands.splice(0, done);
  }

  #writerOf(reel: Reel): Writer<Kinds["command"]> {
    if (reel.writer) return reel.writer;
    reel.writer = createWriter(reel.subject, this.settings);
    this.#count++;
    return reel.writer;
  }

  /** A game's own failure only ends its replay. A limit that is met ends the recording. */
  #note(error: unknown): void {
    if (!(error instanceof LockstepError)) throw error;
    if (error instanceof GameError) return;
    this.journal.error ??= error;
    this.journal.stop();
  }

  #end(): void {
    const reel = this.#reel;
    this.#reel = undefined;
    if (!reel?.writer) return reel?.game.dispose();
    try {
      this.#give(reel, reel.writer.finish(), true);
    } catch (error) {
      // What has been written is a replay still, if one that is cut short.
      this.#give(reel, reel.writer.take(), true);
      this.#note(error);
    } finally {
      reel.game.dispose();
    }
  }

  #give({ match }: Reel, data: Uint8Array, last: boolean): void {
    if (data.length > 0 || last) this.#pieces.push({ number: this.#count, match, data, last });
  }
}
