import { checkAborted } from "./errors.js";

/** How far a load has come. */
export interface MapProgress {
  /** What the loader is doing. Later releases may add stages. */
  readonly stage: "reading" | "decoding" | "resampling" | "textures" | "done";
  /** From 0 to 1, and never less than before. */
  readonly fraction: number;
}

export type MapStage = MapProgress["stage"];

/** Where each stage begins and ends: rough shares of the time that a large, textured map takes. */
const SHARES = {
  reading: [0, 0.1],
  decoding: [0.1, 0.4],
  resampling: [0.4, 0.6],
  textures: [0.6, 1],
  done: [1, 1],
} satisfies Record<MapStage, [number, number]>;
/** Each step of a stage covers this much of what is left of it, as the number of steps varies. */
const STEP_SHARE = 1 / 3;

/** A turn of the event loop. A timer would do, but browsers hold timers back in hidden tabs. */
function nextTurn(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(0);
  });
}

/** Returns what the loader awaits between steps: it reports, lets events through and throws if aborted. */
export function createPause(
  signal: AbortSignal | undefined,
  onProgress: ((progress: MapProgress) => void) | undefined,
): (stage: MapStage) => Promise<void> {
  let fraction = -1;
  let current: MapStage | undefined;
  return async (stage) => {
    checkAborted(signal);
    const [start, end] = SHARES[stage];
    fraction = stage === current ? fraction + (end - fraction) * STEP_SHARE : start;
    current = stage;
    onProgress?.({ stage, fraction });
    if (stage === "done" || !(signal ?? onProgress)) return;
    await nextTurn();
    checkAborted(signal);
  };
}
