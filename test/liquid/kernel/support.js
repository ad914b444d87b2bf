// Ways to set up and read small games, shared by the kernel's tests.
import {
  COLORS,
  createGame,
  createLevel,
  FULL_HEALTH,
  levelFromAscii,
  ONE_WAY,
} from "../../../dist/index.js";
import { colorIndexOf, FIGHTER_BYTES, FREE } from "../../../dist/liquid/kernel/cell.js";
import { fieldOf, restoreState, sectionRanges, stateBytes } from "../../../dist/liquid/kernel/internal.js";
import { TEAM_ARMY, teamRecord } from "../../../dist/liquid/kernel/state/layout.js";

export const BACKENDS = ["wasm", "js"];
export const NODE = "1001100110011001";
export const OTHER_NODE = "2002200220022002";

/** The letter of each colour's fighters in a drawing. */
export const LETTERS = "RGBYCMOLPK";

/** The id of the cursor that {@link start} gives a colour. */
export const cursorOf = (color) => `100${COLORS.indexOf(color)}`;
export const register = (node = NODE) => ({ type: "register", node });
export const add = (color, cursor = cursorOf(color), node = NODE) => ({ type: "add", node, cursor, color });
export const remove = (color) => ({ type: "remove", node: NODE, cursor: cursorOf(color) });
export const set = (color, x, y, more) => ({
  type: "set",
  node: NODE,
  cursor: cursorOf(color),
  x,
  y,
  ...more,
});

/** A SET that fires and leaves the cursor where it is. */
export function fire(game, color, button = "fire") {
  const { x, y } = game.cursors().find((cursor) => cursor.color === color);
  return set(color, x, y, { [button]: true });
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const range = (length) => Array.from({ length }, (_, index) => index);
export const teamOf = (game, color) => game.teams().find((team) => team.color === color);
export const sizes = (game) => game.teams().map((team) => team.fighters);
export const ofType = (events, type) => events.filter((event) => event.type === type);
export const sameBytes = (a, b) => Buffer.compare(stateBytes(a), stateBytes(b)) === 0;

/** The rule `team-profile-<colour>-<trait>` for every colour. */
export const forAllColors = (trait, value) =>
  Object.fromEntries(COLORS.map((color) => [`team-profile-${color}-${trait}`, value]));

/** Profiles are on, so weapons work, but no colour differs from another. */
export const EVEN = {
  ...forAllColors("aggressive", 100),
  ...forAllColors("vulnerable", 100),
  ...forAllColors("fast", 100),
};

/** A level without walls, with even profiles. */
export function openLevel(width, height, rules, more = {}) {
  const floor = new Uint8Array(width * height * (more.depth ?? 1)).fill(1);
  return createLevel({ width, height, floor, rules: { ...EVEN, ...rules }, ...more });
}

/** A game after the round in which some colours joined. */
export async function start(level, colors, options) {
  const game = await createGame(level, options);
  game.advance([register(), ...colors.map((color) => add(color))]);
  return game;
}

/** Plays some rounds, the first with `commands`, and returns their events. */
export function play(game, rounds, commands = []) {
  const events = game.advance(commands);
  for (let played = 1; played < rounds; played++) events.push(...game.advance());
  return events;
}

/** The rounds played until `done()`, or Infinity if that takes more than `limit`. */
export function roundsUntil(game, done, limit = 1000) {
  for (let rounds = 0; rounds <= limit; rounds++, game.advance()) if (done()) return rounds;
  return Infinity;
}

/** The fighters of one colour, or of all, in raster order. */
export function fighters(game, color) {
  const { width, height, depth } = game.level;
  const { cells, wounds, origin, rowStride, layerStride } = fieldOf(game);
  const found = [];
  for (let z = 0; z < depth; z++) {
    for (let y = 0; y < height; y++) {
      for (let x = 0, cell = origin + z * layerStride + y * rowStride; x < width; x++, cell++) {
        const team = colorIndexOf(cells[cell]);
        if (team < 0 || (color && color !== COLORS[team])) continue;
        found.push({ color: COLORS[team], x, y, z, health: FULL_HEALTH - wounds[cell] });
      }
    }
  }
  return found;
}

/** The mean position and health of an army. */
export function middle(game, color) {
  const army = fighters(game, color);
  const mean = (key) => sum(army.map((fighter) => fighter[key])) / army.length;
  return { x: mean("x"), y: mean("y"), health: mean("health") };
}

/** Replaces all fighters, by way of a state that the kernel must accept. Each playing team needs one. */
export function deploy(game, army) {
  const bytes = new Uint8Array(stateBytes(game));
  const ranges = sectionRanges(game);
  const { origin, rowStride, layerStride } = fieldOf(game);
  const words = new Int32Array(bytes.buffer);
  const cells = bytes.subarray(ranges.cells.start, ranges.cells.end);
  const wounds = new Uint16Array(bytes.buffer, ranges.wounds.start, cells.length).fill(0);
  cells.set(cells.map((byte) => (colorIndexOf(byte) < 0 ? byte : FREE)));
  COLORS.forEach((_, team) => (words[teamRecord(team) + TEAM_ARMY] = 0));
  for (const { color, x, y, z = 0, health = FULL_HEALTH } of army) {
    const cell = origin + z * layerStride + y * rowStride + x;
    cells[cell] = FIGHTER_BYTES[COLORS.indexOf(color)];
    wounds[cell] = FULL_HEALTH - health;
    words[teamRecord(COLORS.indexOf(color)) + TEAM_ARMY]++;
  }
  restoreState(game, bytes);
}

/**
 * A game as drawn, where a round is one move. Letters are fighters: upper case at full health, lower case at
 * `health`. `cursors` maps each colour to its `[x, y]`. Gradients have settled, and the next round is even.
 */
export async function stage(art, cursors, { rules, terrain, health = 1000, ...options } = {}) {
  const layers = [art].flat().map((layer) => layer.trim().split(/\s+/));
  const isFighter = new RegExp(`[${LETTERS}]`, "gi");
  const drawn = levelFromAscii(
    layers.map((rows) => rows.join("\n").replace(isFighter, ".")),
    { rules: { ...EVEN, "moves-per-round": 1, "spreads-per-round": 100, ...rules } },
  );
  const game = await createGame(terrain ? createLevel({ ...drawn, terrain }) : drawn, options);
  const army = layers.flatMap((rows, z) =>
    rows.flatMap((row, y) =>
      [...row.matchAll(isFighter)].map(({ 0: letter, index: x }) => {
        const color = COLORS[LETTERS.indexOf(letter.toUpperCase())];
        return { color, x, y, z, health: LETTERS.includes(letter) ? FULL_HEALTH : health };
      }),
    ),
  );
  const opening = Object.entries(cursors).flatMap(([color, [x, y]]) => [add(color), set(color, x, y)]);
  play(game, 2, [register(), ...opening]);
  deploy(game, army);
  return game;
}
/** Every cell is one-way to the east, so all know where "ahead" is. Only `actor` acts in the next round. */
export function facingEast(art, rules, { actor = "red", terrain, ...options } = {}) {
  const drawing = [art].flat();
  const area = drawing[0].replace(/\s/g, "").length;
  const colors = COLORS.filter((_, team) => drawing.join().toUpperCase().includes(LETTERS[team]));
  return stage(art, Object.fromEntries(colors.map((color) => [color, [0, 0]])), {
    rules: { ...forAllColors("fast", 5), [`team-profile-${actor}-fast`]: 100, ...rules },
    terrain: { oneWay: new Uint8Array(area).fill(ONE_WAY.east), ...terrain },
    ...options,
  });
}

/** A drawing of the field, in the form that {@link stage} reads. Layers are set apart by a slash. */
export function picture(game) {
  const { width, height, depth, floor } = game.level;
  const cell = (x, y, z) =>
    LETTERS[COLORS.indexOf(game.teamAt(x, y, z))] ?? (floor[(z * height + y) * width + x] ? "." : "#");
  const layer = (z) =>
    range(height)
      .map((y) =>
        range(width)
          .map((x) => cell(x, y, z))
          .join(""),
      )
      .join(" ");
  return range(depth).map(layer).join(" / ");
}

/** Has `winner` beat the last fighter of `loser` in the next round, on a row where all head east. */
export function defeat(game, loser, winner, others = {}) {
  let x = game.level.width;
  const armies = Object.entries({ [winner]: 1, ...others });
  const rest = armies.flatMap(([color, size]) => range(size).map(() => ({ color, x: --x - 1, y: 0 })));
  deploy(game, [{ color: loser, x: game.level.width - 1, y: 0, health: 1 }, ...rest]);
  return game.advance();
}

/** A row of 40 cells for {@link defeat}, where blows are too weak to beat anyone else. */
export function ring(colors, rules, options) {
  const terrain = { oneWay: new Uint8Array(40).fill(ONE_WAY.east) };
  const gentle = { "fighter-attack": 1, "fighter-regenerate": 0, "moves-per-round": 1, "rounds-per-sec": 1 };
  return start(openLevel(40, 1, { ...gentle, ...rules }, { terrain }), colors, options);
}
