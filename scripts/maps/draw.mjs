// Draws the maps that ship in the package: node scripts/maps/draw.mjs [FOLDER [NAME...]]
//
// A design's functions take a position in cells from the map's centre:
//   wall(x, y)                  the signed distance to the walls of the top layer, above 0 on the floor
//   layers                      for each lower layer, a shape that is its floor
//   terrain                     by file name, a strength from 0 to 1
//   paintFloor(x, y, distance)  and paintWall(x, y, depth): colours before lighting
// `starts` gives each team's position in percent. The first is the player's, and `bots` play the others.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { encode } from "fast-png";
import { light, steps } from "./paint.mjs";
import * as plain from "./plain.mjs";
import * as terrain from "./terrain.mjs";

const DESIGNS = { ...plain, ...terrain };
const DEFAULT_SIZE = [360, 240];
/** Three moves a round: an army crosses the map in a few seconds, which a hand on a mouse can follow. */
const RULES = { "moves-per-round": 3 };
/** Softer than the pure colours, and easy to tell apart on a dark floor. */
const TEAM_COLORS = {
  red: "#ff4d5a",
  green: "#3ddc7a",
  blue: "#3f8cff",
  yellow: "#ffd447",
  cyan: "#45e3e8",
  magenta: "#f05ce0",
  orange: "#ff9140",
  lightblue: "#a9d2ff",
  purple: "#a57bff",
  pink: "#ffa6c9",
};

function xml(values) {
  const typeOf = (value) =>
    typeof value === "string"
      ? value.startsWith("#")
        ? "color"
        : "string"
      : typeof value === "boolean"
        ? "bool"
        : Number.isInteger(value)
          ? "int"
          : "float";
  const lines = Object.entries(values).map(
    ([key, value]) => `  <${typeOf(value)} key="${key}" value="${value}" />\n`,
  );
  return `<?xml version="1.0"?>\n<lw6mapparam>\n${lines.join("")}</lw6mapparam>\n`;
}

function png([width, height], channels, colorAt) {
  const data = new Uint8ClampedArray(width * height * channels);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++)
      data.set(colorAt(x + 0.5 - width / 2, y + 0.5 - height / 2), (y * width + x) * channels);
  }
  return encode({ width, height, channels, data }, { zlib: { level: 9 } });
}

function filesOf(design) {
  const { title, description, size = DEFAULT_SIZE, starts, bots, wall, layers = [] } = design;
  const grey = (whiteness) => png(size, 1, (x, y) => [255 * whiteness(x, y)]);
  const [player, ...others] = Object.keys(starts);
  const entries = (list, toEntries) => Object.fromEntries(list.flatMap(toEntries));
  return {
    "map.png": grey((x, y) => wall(x, y) > 0),
    ...entries(layers, (shape, index) => [[`layer${index + 2}.png`, grey((x, y) => shape(x, y) < 0)]]),
    ...entries(Object.entries(design.terrain ?? {}), ([name, strength]) => [
      [`${name}.png`, grey((x, y) => (wall(x, y) > 0 ? 1 - steps(strength(x, y), 8) : 1))],
    ]),
    "texture.png": png(size, 3, (x, y) => light(design, x, y, wall(x, y) > 0)),
    "metadata.xml": xml({ title, author: "liquid-lockstep", description, license: "MIT" }),
    "hints.xml": xml({ "guess-moves-per-sec": false }),
    "rules.xml": xml({
      ...RULES,
      ...design.rules,
      ...entries(Object.entries(starts), ([color, [x, y]]) => [
        [`start-${color}-x`, x],
        [`start-${color}-y`, y],
      ]),
    }),
    "teams.xml": xml({
      "player1-color": player,
      "nb-bots": bots.length,
      ...entries(bots, (kind, index) => [
        [`bot${index + 1}-ai`, kind],
        [`bot${index + 1}-color`, others[index]],
      ]),
    }),
    "style.xml": xml({
      ...entries(Object.entries(TEAM_COLORS), ([color, value]) => [[`team-color-${color}`, value]]),
      ...design.style,
    }),
  };
}

const [folder = fileURLToPath(new URL("../../maps", import.meta.url)), ...names] = process.argv.slice(2);
for (const name of names.length > 0 ? names : Object.keys(DESIGNS)) {
  mkdirSync(join(folder, name), { recursive: true });
  for (const [file, content] of Object.entries(filesOf(DESIGNS[name])))
    writeFileSync(join(folder, name, file), content);
}
