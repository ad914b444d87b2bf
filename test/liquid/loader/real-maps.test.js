import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { createGame, listMaps, loadMap, seatBots } from "../../../dist/index.js";
import { folderWith } from "./helpers.js";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const BUNDLED = readdirSync(join(ROOT, "maps")).filter((name) => !name.startsWith("."));
const LW6_FOLDER = process.env.LW6_TEST_MAPS;
const LW6_MAPS = LW6_FOLDER
  ? (await listMaps({ searchPath: [LW6_FOLDER] })).filter(({ location }) =>
      location.startsWith(join(LW6_FOLDER)),
    )
  : [];

function teamsByCell(game) {
  const { width, height, depth } = game.level;
  return Array.from({ length: width * height * depth }, (_, cell) =>
    game.teamAt(cell % width, Math.floor(cell / width) % height, Math.floor(cell / (width * height))),
  );
}

/** Plays a map with its own bots, and checks that they all join, keep off the walls and move. */
async function expectBattle(map, rounds) {
  const game = await createGame(map, { seed: map.name });
  const bots = seatBots(map.lineup, { seed: map.name });
  const play = () => game.advance(bots.flatMap((bot) => bot.act(game)));
  play();
  const before = teamsByCell(game);
  expect(game.teams()).toHaveLength(Math.min(bots.length, map.rules["max-nb-teams"]));
  while (game.round < rounds && !game.over) play();
  const after = teamsByCell(game);
  const fighters = after.filter(Boolean).length;
  expect(game.round === rounds || game.winner !== null).toBe(true);
  expect(game.teams().reduce((sum, team) => sum + team.fighters, 0)).toBe(fighters);
  expect(after.some((team, cell) => team && !map.floor[cell])).toBe(false);
  expect(after.filter((team, cell) => team && team !== before[cell]).length).toBeGreaterThan(fighters / 20);
}

describe("the bundled maps", () => {
  test.each(BUNDLED)("%s loads by name as from its folder, with no warning, and plays", async (name) => {
    const map = await loadMap(name);
    expect([map.checksum, map.warnings]).toEqual([(await loadMap(join(ROOT, "maps", name))).checksum, []]);
    expect([map.looks.texture.width, map.looks.texture.height]).toEqual([map.width, map.height]);
    expect(Object.values(map.metadata)).not.toContain("");
    for (const color of [
      map.lineup.players[0],
      ...map.lineup.bots.slice(0, map.lineup.botCount).map((bot) => bot.color),
    ]) {
      const [x, y] = [
        map.rules[`start-${color}-x`] * map.width,
        map.rules[`start-${color}-y`] * map.height,
      ].map((at) => Math.floor(at / 100));
      expect(map.floor[y * map.width + x], `${color} starts on the floor`).toBe(1);
    }
    await expectBattle(map, 60);
  });

  test("between them they show wrapping, layers and every terrain", async () => {
    const maps = await Promise.all(BUNDLED.map((name) => loadMap(name, { textures: false })));
    expect(maps.length).toBeGreaterThanOrEqual(8);
    expect(new Set(maps.map(({ rules }) => rules["x-polarity"]))).toEqual(new Set([-1, 0, 1]));
    expect(maps.some(({ depth }) => depth > 1)).toBe(true);
    expect(new Set(maps.flatMap(({ terrain }) => Object.keys(terrain)))).toEqual(
      new Set(["glue", "boost", "danger", "medicine", "oneWay"]),
    );
  });

  test("the drawing script gives the maps that ship", async () => {
    const folder = folderWith({});
    execFileSync(process.execPath, [join(ROOT, "scripts/maps/draw.mjs"), folder]);
    expect(readdirSync(folder)).toEqual(BUNDLED);
    for (const name of BUNDLED) {
      const [drawn, shipped] = [await loadMap(join(folder, name)), await loadMap(name)];
      expect([drawn.checksum, drawn.metadata, drawn.lineup], name).toEqual([
        shipped.checksum,
        shipped.metadata,
        shipped.lineup,
      ]);
      expect(Buffer.compare(drawn.looks.texture.data, shipped.looks.texture.data), name).toBe(0);
    }
  });
});

describe.skipIf(!LW6_FOLDER)("Liquid War 6's maps in LW6_TEST_MAPS", () => {
  test("each has the size, floor and rules of expected.tsv", async () => {
    const [keys, ...rows] = readFileSync(join(LW6_FOLDER, "expected.tsv"), "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split("\t"));
    expect(LW6_MAPS).toHaveLength(rows.length);
    for (const [name, ...values] of rows) {
      const map = await loadMap(join(LW6_FOLDER, name), { force: { resample: false }, textures: false });
      const found = { ...map.rules, ...map, "free-cells": map.freeCells };
      expect(
        values.map((value, at) => (value === "-" ? value : String(found[keys[at + 1].replace("_", "-")]))),
        name,
      ).toEqual(values);
    }
  });

  test.each(LW6_MAPS)("$name plays 300 rounds with its own bots", async ({ location }) => {
    const map = await loadMap(location);
    expect(map.warnings.filter((warning) => !/^walled up|guessed pace/.test(warning))).toEqual([]);
    await expectBattle(map, 300);
  });
});
