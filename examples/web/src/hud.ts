import type { Color, GameEvent, GameView, Team } from "liquid-lockstep";
import type { TeamColors } from "liquid-lockstep/render";
import { drawChart } from "./chart.js";
import { byId, capitalize, create, cssColor, setText } from "./dom.js";
import type { Match } from "./match.js";
import { weaponsOf } from "./weapons.js";

const NEWS_MS = 3500;
const MAX_NEWS = 3;
const FULL_CHARGE = 100;

function remarkOn({ status, effect, charge }: Team, isOwn: boolean): string {
  const state = { playing: "", away: "away", waiting: "returning", out: "out" }[status];
  return [isOwn && "you", state || effect?.weapon || (charge >= FULL_CHARGE && "armed")]
    .filter(Boolean)
    .join(", ");
}

function showTeams(game: GameView, own: Color | undefined, colors: TeamColors): void {
  const standings = game.standings();
  const most = Math.max(1, ...standings.map((team) => team.fighters));
  const rows = standings.map((team) => {
    const row = create(
      "li",
      {},
      create("strong", {}, team.color),
      create("span", { className: "quiet" }, remarkOn(team, team.color === own)),
      create("span", {}, team.fighters.toLocaleString("en")),
      create("span", {}, String(team.frags)),
    );
    row.style.setProperty("--team", cssColor(colors[team.color]));
    row.style.setProperty("--share", `${(100 * team.fighters) / most}%`);
    return row;
  });
  byId("teams").replaceChildren(...rows);
}

function showWeapons(game: GameView, own: Color | undefined, colors: TeamColors): void {
  const team = game.teams().find(({ color }) => color === own);
  const weapons = team && weaponsOf(game.level, team.color);
  const panel = byId("weapons");
  panel.hidden = !weapons;
  if (!weapons) return;
  panel.classList.toggle("ready", team.charge >= FULL_CHARGE);
  panel.style.setProperty("--team", cssColor(colors[team.color]));
  panel.style.setProperty("--charge", `${Math.min(FULL_CHARGE, team.charge)}%`);
  setText("charge", `${team.charge}%`);
  setText("fire-name", weapons[0]);
  setText("fire2-name", weapons[1]);
}

function showFigures(match: Match): void {
  const { round, checksum, rollbacks, msPerRound, engine, ping } = match.figures();
  setText("round", String(round));
  setText("checksum", checksum);
  setText("rollbacks", rollbacks);
  setText("round-time", `${msPerRound.toFixed(2)} ms`);
  setText("engine", engine);
  setText("ping", ping === undefined ? "offline" : `${Math.round(ping)} ms`);
}

function outcomeOf({ over, winner }: GameView, own: Color | undefined): string {
  if (!over) return "";
  return winner === null ? "A draw" : winner === own ? "You win!" : `${capitalize(winner)} wins`;
}

/** Brings all the text and graphs round the field up to date. */
export function showHud(match: Match, game: GameView, colors: TeamColors): void {
  const own = game.cursors().find(({ id }) => id === match.cursorId)?.color;
  const seconds = Math.ceil(game.roundsLeft / game.level.rules["rounds-per-sec"]);
  setText("clock", `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`);
  setText("subtitle", match.subtitle);
  setText("pause", match.paused ? "Resume" : "Pause");
  const banner = outcomeOf(game, own) || (match.paused && !match.timeline ? "Paused" : (match.notice ?? ""));
  setText("banner-text", banner);
  byId("banner").hidden = banner === "";
  byId("again").hidden = !game.over || match.link !== undefined;
  showTeams(game, own, colors);
  showWeapons(game, own, colors);
  showFigures(match);
  drawChart(byId("chart"), game, colors);
}

/** Tells of an event for a few seconds. */
export function showNews(event: GameEvent, colors: TeamColors): void {
  if (!("color" in event)) return;
  const deed =
    event.type === "fired"
      ? `fires ${event.weapon}`
      : { joined: "joins", left: "leaves", eliminated: "is wiped out", respawned: "is back" }[event.type];
  const item = create("li", {}, `${capitalize(event.color)} ${deed}`);
  item.style.setProperty("--team", cssColor(colors[event.color]));
  const news = byId("news");
  news.append(item);
  if (news.childElementCount > MAX_NEWS) news.firstElementChild?.remove();
  setTimeout(() => item.remove(), NEWS_MS);
}
