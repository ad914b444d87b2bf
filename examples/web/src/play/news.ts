// Tells of the game's events in words and sound.
import { WEAPONS, type GameEvent } from "liquid-lockstep";
import type { TeamColors } from "liquid-lockstep/render";
import type { Match } from "../match/match.js";
import { byId, create, tint } from "../page/dom.js";
import { playSound } from "../page/sound.js";
import { toast } from "../page/toast.js";

const NEWS_MS = 3500;
const MAX_NEWS = 3;
const OTHERS_VOLUME = 0.45;
const DEEDS = { left: "leaves", eliminated: "is wiped out", respawned: "is back" };

export function announce(event: GameEvent, match: Match, colors: TeamColors): void {
  if (
    event.type === "refused" &&
    event.command.type === "add" &&
    match.cursors.includes(event.command.cursor)
  ) {
    toast(`You can only watch: ${event.message}`, "fault");
  }
  if (!("color" in event) || event.type === "joined") return;
  const volume = match.colors.includes(event.color) ? 1 : OTHERS_VOLUME;
  // Each weapon has a pitch of its own.
  if (event.type === "fired")
    playSound("shot", { volume, pitch: 0.7 + WEAPONS.indexOf(event.weapon) / WEAPONS.length });
  else if (event.type !== "left") playSound(event.type === "eliminated" ? "loss" : "back", { volume });
  const deed = event.type === "fired" ? `fires ${event.weapon}` : DEEDS[event.type];
  showNews(`${match.nameOf(event.color)} ${deed}`, colors[event.color]);
}

/** Shows a line over the field for a few seconds. */
export function showNews(text: string, color = 0xffffff): void {
  const news = byId("news");
  const item = news.appendChild(tint(create("li", {}, text), color));
  if (news.childElementCount > MAX_NEWS) news.firstElementChild?.remove();
  setTimeout(() => item.remove(), NEWS_MS);
}
