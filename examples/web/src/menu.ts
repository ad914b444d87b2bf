import { BOT_KINDS, COLORS, loadMap, type Color, type GameMap, type MapSource } from "liquid-lockstep";
import { createRenderer } from "liquid-lockstep/render";
import { byId, capitalize, contextOf, create, cssColor, hideToast, setText, toast } from "./dom.js";
import { bundledMaps, ownMaps } from "./maps.js";
import { currentPalette } from "./preferences.js";
import type { Choice } from "./solo.js";
import { weaponsOf } from "./weapons.js";

const FIRST_MAP = "arena";

let chosenMap: GameMap | undefined;
let chosenColor: Color = "red";

function describeWeapons(map: GameMap): void {
  const weapons = weaponsOf(map, chosenColor)?.join(" and ");
  setText(
    "chosen-weapons",
    `You play ${chosenColor}, ${weapons ? `armed with ${weapons}` : "without weapons"}.`,
  );
}

function choose(map: GameMap): void {
  chosenMap = map;
  setText("chosen-title", map.metadata.title);
  setText("chosen-description", map.metadata.description || `${map.width} by ${map.height} cells.`);
  const { teamColors } = createRenderer(map, { palette: currentPalette() });
  const swatches = COLORS.map((color) => {
    const swatch = create("input", {
      type: "radio",
      name: "color",
      title: capitalize(color),
      checked: color === chosenColor,
    });
    swatch.style.setProperty("--team", cssColor(teamColors[color]));
    swatch.onchange = () => {
      chosenColor = color;
      describeWeapons(map);
    };
    return swatch;
  });
  byId("colors").replaceChildren(...swatches);
  describeWeapons(map);
  const most = map.rules["max-nb-teams"] - 1;
  const counts = byId<HTMLSelectElement>("bot-count");
  counts.replaceChildren(...Array.from({ length: most }, (_, index) => new Option(String(index + 1))));
  counts.value = String(Math.min(most, Math.max(1, map.lineup.botCount)));
}

function createCard(map: GameMap, chosen: boolean): HTMLElement {
  const { width, height } = map;
  const image = new ImageData(width, height);
  createRenderer(map).drawMap(image.data);
  const picture = create("canvas", { width, height });
  contextOf(picture).putImageData(image, 0, 0);
  const radio = create("input", { type: "radio", name: "map", checked: chosen, onchange: () => choose(map) });
  if (chosen) choose(map);
  return create("label", { className: "card" }, radio, picture, create("strong", {}, map.metadata.title));
}

/** Fills the menu with the bundled maps. */
export async function fillMenu(): Promise<void> {
  const maps = await bundledMaps;
  byId("own-map").before(...maps.map((map) => createCard(map, !chosenMap && map.name === FIRST_MAP)));
}

/** Loads the player's own map, and chooses it. */
export async function addOwnMap(source: MapSource): Promise<void> {
  const map = await loadMap(source, {
    onProgress: ({ fraction }) => toast(`Loading the map: ${Math.round(fraction * 100)}%`),
  });
  ownMaps.push(map);
  const card = createCard(map, true);
  byId("own-map").before(card);
  card.scrollIntoView({ block: "nearest", inline: "nearest" });
  if (map.warnings.length > 0) toast(map.warnings[0]);
  else hideToast();
}

/** What the menu is set to. */
export function currentChoice(): Choice {
  if (!chosenMap) throw new Error("the maps are still loading");
  return {
    map: chosenMap,
    color: chosenColor,
    botCount: Number(byId<HTMLSelectElement>("bot-count").value),
    botKind: BOT_KINDS.find((kind) => kind === byId<HTMLSelectElement>("bot-kind").value),
  };
}
