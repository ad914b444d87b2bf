// Chooses what draws the field. Left to itself, it gives up WebGL where that is too slow to play with.
import { choices } from "../page/choices.js";
import { toast } from "../page/toast.js";

/** Frames that take longer than this run up a debt, and quicker ones pay it off. */
const FAIR_FRAME_MS = 45;
const MAX_DEBT_MS = 1000;

let debtMs = 0;

/** The `backend` for `createDisplay`, where undefined is the best that there is. */
export function wantedBackend(): "canvas" | undefined {
  return choices.graphics === "fast" || (choices.graphics === "auto" && debtMs > MAX_DEBT_MS)
    ? "canvas"
    : undefined;
}

/** Takes the time of each frame that WebGL drew. */
export function noteWebglFrame(elapsedMs: number): void {
  if (choices.graphics !== "auto") return;
  debtMs = Math.max(0, debtMs + elapsedMs - FAIR_FRAME_MS);
  if (debtMs > MAX_DEBT_MS) toast("WebGL is slow here, so the game has switched to fast graphics.");
}
