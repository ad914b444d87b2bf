// The count before the start.
import type { Match } from "../match/match.js";
import { byId, setText, tint } from "../page/dom.js";
import { playSound } from "../page/sound.js";
import type { Board } from "./board.js";
import type { Marks } from "./marks.js";

/** Returns the function to call each frame. */
export function createCountdown(match: Match, board: Board, marks: Marks): () => void {
  let shown = 0;
  byId("countdown").hidden = true;
  return () => {
    const { countdown, colors } = match;
    byId("countdown").hidden = countdown === 0 || match.halt !== undefined;
    if (countdown === shown || match.halt) return;
    shown = countdown;
    playSound(countdown > 0 ? "count" : "start");
    colors.forEach(marks.wave);
    setText("count", String(countdown));
    setText("count-note", colors.length > 0 ? `You are ${colors.join(" and ")}` : "You are watching");
    tint(byId("countdown"), board.colors[colors[0]] ?? 0xffffff);
  };
}
