import type { BotCommand, Command, Level, Lineup, SeatOptions } from "liquid-lockstep";

/** What the bots' worker is told first. */
export interface Seating {
  readonly level: Level;
  readonly seed: string;
  readonly lineup: Lineup;
  readonly seats: SeatOptions;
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

/** Resolves once the commands with which the bots join can be taken. */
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
