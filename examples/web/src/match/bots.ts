// The page's end of the bots' worker.
import type { BotCommand, Command } from "liquid-lockstep";
import type { Seat } from "./seats.js";

/** What the bots' worker is told first. */
export interface Seating {
  readonly snapshot: Uint8Array;
  readonly seed: string;
  readonly seats: readonly Seat[];
}

/** What it is told from then on: the commands of the next round, and how many rounds to play. */
export interface Sealed {
  readonly commands: readonly Command[];
  readonly rounds: number;
}

/** Bots on a thread of their own, so that one that thinks for long costs the page no frame. */
export interface BotThread {
  tell(sealed: Sealed): void;
  /** The bots' commands since the last call. */
  take(): BotCommand[];
  close(): void;
}

/** Resolves once the worker has the game. */
export function startBots(seating: Seating): Promise<BotThread> {
  const worker = new Worker(new URL("./bots-worker.ts", import.meta.url), { type: "module" });
  const commands: BotCommand[] = [];
  worker.postMessage(seating);
  return new Promise((resolve, reject) => {
    worker.onerror = (event) => {
      worker.terminate();
      reject(new Error(`the bots could not start: ${event.message ?? "their script did not load"}`));
    };
    worker.onmessage = ({ data }: MessageEvent<BotCommand[]>) => {
      commands.push(...data);
      resolve({
        tell: (sealed) => worker.postMessage(sealed),
        take: () => commands.splice(0),
        close: () => worker.terminate(),
      });
    };
  });
}
