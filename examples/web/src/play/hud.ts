// The text and graphs round the field.
import type { GameView } from "liquid-lockstep";
import type { Match } from "../match/match.js";
import { byId, create, setChildren, setIcon, setText, tint } from "../page/dom.js";
import { minutesOf } from "../page/text.js";
import type { Board } from "./board.js";
import { drawChart } from "./chart.js";
import { standingRows } from "./standings.js";

const LAST_SECONDS = 10;

function showFigures(match: Match, board: Board): void {
  const { round, checksum, rollbacks, msPerRound, engine } = match.figures();
  setText("round", String(round));
  setText("checksum", checksum);
  setText("rollbacks", rollbacks);
  setText("round-time", `${msPerRound.toFixed(2)} ms`);
  setText("engine", engine);
  setText("backend", board.backend);
}

/** One bar, shared among the armies by size. */
function showBalance(game: GameView, { colors }: Board): void {
  const parts = game.teams().map(({ color, fighters }) => {
    const part = tint(create("i"), colors[color]);
    part.style.flexGrow = String(fighters);
    return part;
  });
  setChildren("balance", parts);
}

function noticeOf(match: Match, game: GameView): string {
  if (match.halt) return "";
  const own = game.teams().filter(({ color }) => match.colors.includes(color));
  if (own.length > 0 && own.every(({ status }) => status === "out")) return "You are out. Watch how it ends.";
  return own.length === 1 && own[0].status === "waiting" ? "Wiped out! You return in a moment." : "";
}

export function showHud(match: Match, game: GameView, board: Board): void {
  const seconds = game.roundsLeft / game.level.rules["rounds-per-sec"];
  setText("clock", minutesOf(seconds));
  byId("clock").classList.toggle("urgent", seconds <= LAST_SECONDS && !game.over);
  setText("subtitle", match.subtitle);
  setIcon("pause", match.deeds.resume ? "play" : "pause", match.deeds.resume ? "Resume" : "Pause");
  setText("warning", match.warning ?? noticeOf(match, game));
  setChildren("teams", standingRows(match, game, board.colors));
  showBalance(game, board);
  showFigures(match, board);
  drawChart(byId("chart"), game, board.colors);
  if (match.timeline) byId<HTMLInputElement>("seek").valueAsNumber = game.round;
}
