// The teams in order, as the side panel and the result show them.
import type { GameView, Team } from "liquid-lockstep";
import type { TeamColors } from "liquid-lockstep/render";
import type { Match } from "../match/match.js";
import { create, tint } from "../page/dom.js";
import { FULL_CHARGE } from "./arsenal.js";

function remarkOn({ status, effect, charge }: Team, isOwn: boolean, isOver: boolean): string {
  const state = { playing: "", away: "away", waiting: "returning", out: "out" }[status];
  const doing = state || effect?.weapon || (charge >= FULL_CHARGE && "armed");
  return [isOwn && "you", (!isOver || status === "out") && doing].filter(Boolean).join(", ");
}

export function standingRows(match: Match, game: GameView, colors: TeamColors): HTMLElement[] {
  const standings = game.standings();
  const most = Math.max(1, ...standings.map((team) => team.fighters));
  const hasScore = game.level.rules["respawn-team"] === 1;
  const isOver = match.halt !== undefined && match.halt.kind !== "paused";
  const row = (className: string, ...cells: string[]): HTMLElement =>
    create("li", { className }, ...cells.map((text) => create("span", {}, text)));
  return [
    row("heading", "Team", "", "Fighters", hasScore ? "Score" : ""),
    ...standings.map((team) => {
      const remark = remarkOn(team, match.colors.length === 1 && match.colors[0] === team.color, isOver);
      const score = hasScore ? String(team.frags) : "";
      const item = row("team", match.nameOf(team.color), remark, team.fighters.toLocaleString("en"), score);
      item.style.setProperty("--share", `${Math.round((100 * team.fighters) / most)}%`);
      return tint(item, colors[team.color]);
    }),
  ];
}
