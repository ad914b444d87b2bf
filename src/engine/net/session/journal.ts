// What a session keeps of a match while it is being recorded: states that the pilot had saved anyway, and
// the sealed commands. Nothing is played or packed until the replay is asked for.
import { LockstepError } from "../../../base/errors.js";
import { checkInteger } from "../../../base/integers.js";
import { checkOptionNames } from "../../../base/options.js";
import type { Kinds, Saved } from "../../game/contract.js";
import { recordingSettings } from "../../replay/settings.js";
import type { RecordedPiece, SessionRecorder, SessionRecordOptions } from "../match-types.js";
import type { Play } from "./play.js";
import type { Transcriber } from "./transcriber.js";

/** About two hours of six players who move in every round. */
const MAX_BYTES = 1 << 28;
/** About what a command takes as an object, and what each of its bytes on the wire adds. */
const COMMAND_BYTES = 96;
const BYTES_PER_WIRE_BYTE = 4;

/** Told of the commands of all rounds before `end` as they are sealed, and of their size on the wire. */
export type SealTap = (commands: readonly Kinds["command"][], end: number, wireBytes: number) => void;

/** A state of the reference, and the rounds that were sealed after it. */
export interface Passage {
  readonly match: number;
  /** Whether it is of the same match as the passage before, whose state may lead to its own. */
  readonly follows: boolean;
  readonly level: Kinds["level"];
  readonly start: Saved;
  /** The round after its last. */
  end: number;
  /** By rising round. Those that have been played are taken out. */
  readonly commands: Kinds["command"][];
  /** About the memory that they take. */
  bytes: number;
}

/** The passages that have yet to be played. */
export class Journal {
  readonly passages: Passage[] = [];
  error: LockstepError | undefined;
  #stops: (() => unknown)[];

  constructor(
    private readonly play: Play,
    private readonly maxBytes: number,
  ) {
    const { listeners, taps } = play;
    taps.add(this.#seal);
    this.#stops = [
      () => taps.delete(this.#seal),
      listeners.add("resynced", () => this.#anchor(true)),
      listeners.add("restarted", () => this.#anchor(false)),
    ];
    this.#anchor(false);
  }

  /** Whether no more will come. */
  get ended(): boolean {
    return this.#stops.length === 0 || this.play.view.state === "ended";
  }

  stop(): void {
    for (const stop of this.#stops.splice(0)) stop();
  }

  #anchor(follows: boolean): void {
    const { states, welcome } = this.play;
    const start = states.reference.history.newest;
    const end = states.log.firstUnsealed;
    const before = this.passages.at(-1);
    // From there on, the passage before may be of a wrong state.
    if (before && follows) before.end = Math.min(before.end, start.round);
    const commands = states.log.script(start.round, end).flat();
    const { level } = states.scratch;
    const bytes = commands.length * COMMAND_BYTES;
    this.passages.push({ match: welcome?.match ?? 1, follows, level, start, end, commands, bytes });
    this.#checkSize();
  }

  readonly #seal: SealTap = (commands, end, wireBytes) => {
    const passage = this.passages[this.passages.length - 1];
    passage.end = end;
    if (commands.length === 0) return;
    for (const command of commands) passage.commands.push(command);
    passage.bytes += commands.length * COMMAND_BYTES + wireBytes * BYTES_PER_WIRE_BYTE;
    this.#checkSize();
  };

  #checkSize(): void {
    const size = this.passages.reduce((sum, { start, bytes }) => sum + start.size + bytes, 0);
    if (size <= this.maxBytes) return;
    const message = `the recording stopped at maxBytes, which is ${this.maxBytes}; call take now and then`;
    this.error = new LockstepError("too-large", message);
    this.stop();
  }
}

/** Starts recording a session. What makes replays of it is loaded when they are first asked for. */
export function recordSession(play: Play, options: SessionRecordOptions): SessionRecorder {
  checkOptionNames(options, ["keyframeInterval", "metadata", "maxBytes"]);
  const settings = recordingSettings(options);
  const maxBytes = checkInteger("maxBytes", options.maxBytes ?? MAX_BYTES, 1, Number.MAX_SAFE_INTEGER);
  if (play.view.state === "ended") throw new LockstepError("closed", "the session has ended");
  const journal = new Journal(play, maxBytes);
  let transcriber: Transcriber | undefined;
  let queue: Promise<unknown> = Promise.resolve();

  function take(): Promise<RecordedPiece[]> {
    const taking = queue.then(async () => {
      const { Transcriber } = await import("./transcriber.js");
      transcriber ??= new Transcriber(journal, play.dialect, play.states.settings.run, settings);
      return transcriber.take();
    });
    queue = taking.catch(() => undefined);
    return taking;
  }

  return {
    take,
    finish() {
      journal.stop();
      return take();
    },
    get error() {
      return journal.error;
    },
  };
}
