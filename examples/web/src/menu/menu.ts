// The first screen: the maps, and the set-up of a match.
import type { GameMap } from "liquid-lockstep";
import { allMaps, chosenMap, modeOn } from "../maps/catalog.js";
import { colorsOf, drawPreview } from "../maps/preview.js";
import { seatAll } from "../match/seats.js";
import { chosenColors, playSolo } from "../match/solo-live.js";
import { bindChoices, choices, choose, followChoices } from "../page/choices.js";
import { byId, create, mount, on, setText } from "../page/dom.js";
import { showKept } from "../page/kept.js";
import { reveal } from "../page/screens.js";
import { openSettings } from "../page/settings.js";
import { count } from "../page/text.js";
import "./menu.css";
import html from "./menu.html?raw";
import { createPickers } from "./picker.js";
import { winsOn } from "./wins.js";

const MODE_LINES: Record<string, string> = {
  respawn: "Beaten teams respawn, and the survivors score.",
  last: "Beaten teams stay out. The last or largest army wins.",
};

mount(html);
bindChoices(byId("setup"));
const showPickers = createPickers(byId("pickers"), choose);
const cards = new Map<GameMap, HTMLElement>();

function createCard(map: GameMap): HTMLElement {
  return create(
    "label",
    { className: "card" },
    create("input", { type: "radio", name: "map", onchange: () => choose({ map: map.name }) }),
    drawPreview(create("canvas"), map, map.looks),
    create("strong", {}, map.metadata.title),
    create("small"),
  );
}

function showCards(chosen: GameMap): void {
  const maps = allMaps();
  for (const [map, card] of cards) if (!maps.includes(map) && cards.delete(map)) card.remove();
  for (const map of maps) {
    const card = cards.get(map) ?? byId("maps").appendChild(createCard(map));
    const wins = winsOn(map.metadata.title);
    cards.set(map, card);
    (card.firstChild as HTMLInputElement).checked = map === chosen;
    (card.lastChild as HTMLElement).textContent = wins > 0 ? `★ ${count(wins, "win")}` : "";
  }
  // On a phone the cards are one row, which may have to scroll to the chosen one.
  const gallery = byId("maps").parentElement as HTMLElement;
  gallery.scrollLeft = (cards.get(chosen)?.offsetLeft ?? 0) - gallery.clientWidth / 4;
}

function showSetup(): void {
  const map = chosenMap();
  const wishes = [{ node: "", colors: chosenColors() }];
  const people = seatAll(map, wishes, { node: "", count: 0 }).filter(({ bot }) => !bot);
  showCards(map);
  setText("chosen-title", map.metadata.title);
  setText("chosen-description", map.metadata.description || `${map.width} by ${map.height} cells.`);
  setText("mode-line", MODE_LINES[modeOn(map, choices.mode)]);
  showPickers({ level: map, colors: colorsOf(map.looks), own: people.map(({ color }) => color) });
}

export function showMenu(signal: AbortSignal): void {
  reveal("menu", "play");
  followChoices(showSetup, signal);
  showKept(signal);
}

on("setup", "submit", playSolo);
on("menu-settings", "click", openSettings);
