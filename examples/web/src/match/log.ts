// Makes a replay of a match from its sealed commands.
import { createRecorder, type Command, type GameView } from "liquid-lockstep";
import { hideToast, toast } from "../page/toast.js";

/** The page gets a turn this often while a replay is being made. */
const SLICE_MS = 30;

/** A starting state and the sealed commands since: all that it takes to play a match again. */
export class CommandLog {
  readonly #commands = new Map<number, Command[]>();
  readonly #start: Promise<GameView>;

  constructor(start: GameView | Promise<GameView>) {
    this.#start = Promise.resolve(start);
    // A start that cannot be had matters only to someone who asks for the replay.
    this.#start.catch(() => {});
  }

  add(commands: readonly Command[]): void {
    for (const command of commands) {
      this.#commands.set(command.round, [...(this.#commands.get(command.round) ?? []), command]);
    }
  }

  /** Plays the match once more, up to `lastRound` or its end, and returns the replay. */
  async record(lastRound: number, title: string): Promise<Uint8Array> {
    const game = (await this.#start).clone();
    const recorder = createRecorder(game, { metadata: { title } });
    let sliceEnd = performance.now() + SLICE_MS;
    while (game.round < lastRound && !game.over) {
      const commands = this.#commands.get(game.round);
      game.advance(commands);
      recorder.record(commands);
      if (performance.now() < sliceEnd) continue;
      toast(`Making the replay: round ${game.round} of ${lastRound}`);
      await new Promise((resolve) => setTimeout(resolve));
      sliceEnd = performance.now() + SLICE_MS;
    }
    hideToast();
    return recorder.finish();
  }
}
