import { expect, test } from "vitest";
import { COLORS, readCells } from "../../../dist/index.js";
import { BACKENDS, openLevel, play, range, set, start } from "./support.js";

test.each(BACKENDS)("the arrays say what teamAt and healthAt say, on %s", async (backend) => {
  const game = await start(openLevel(21, 9, {}, { depth: 2 }), ["red", "pink"], { backend });
  play(game, 20, [set("red", 10, 4), set("pink", 10, 4)]);
  const places = range(21 * 9 * 2).map((at) => [at % 21, Math.floor(at / 21) % 9, Math.floor(at / 189)]);
  const { teams, health } = readCells(game);
  expect([...teams]).toEqual(places.map((place) => COLORS.indexOf(game.teamAt(...place)) + 1));
  expect([...health]).toEqual(places.map((place) => game.healthAt(...place)));
  expect(health.some((value) => value > 0 && value < 10_000)).toBe(true);
});

test("the arrays are a copy, and can be filled again", async () => {
  const game = await start(openLevel(20, 10), ["red"]);
  const checksum = game.checksum();
  const cells = readCells(game);
  cells.teams.fill(3);
  cells.health.fill(3);
  expect(game.checksum()).toBe(checksum);
  expect(readCells(game, cells)).toBe(cells);
  expect(cells).toEqual(readCells(game));
});

test("arrays of another size or type are refused", async () => {
  const game = await start(openLevel(20, 10), ["red"]);
  const { teams } = readCells(game);
  expect(() => readCells(game, { teams: teams.subarray(1) })).toThrow("a Uint8Array of 200 cells");
  expect(() => readCells(game, { teams, health: teams })).toThrow("into.health must be a Uint16Array");
  expect(() => readCells({})).toThrow("expected a game");
});
