import { describe, expect, test } from "vitest";
import { ONE_WAY } from "../../../dist/index.js";
import { BACKENDS, facingEast, fighters, picture, play, stage } from "./support.js";

const plane = (cells, value) => new Uint8Array(cells).fill(value);

describe.each(BACKENDS)("on the %s backend", (backend) => {
  async function acted(art, rules, options) {
    const game = await facingEast(art, { "fighter-regenerate": 0, ...rules }, { backend, ...options });
    game.advance();
    return game;
  }
  const healths = (game) => fighters(game).map(({ health }) => health);

  describe("a fighter", () => {
    test("steps rather than hits", async () => {
      const game = await acted("#. RG");
      expect([picture(game), ...healths(game)]).toEqual(["#R .G", 10_000, 10_000]);
    });

    test("hits rather than heals", async () => {
      expect(healths(await acted("#G Rr"))).toEqual([9900, 10_000, 1000]);
    });

    test("heals rather than rests", async () => {
      expect(healths(await acted("rr", { "fighter-regenerate": 5 }))).toEqual([1000, 1055]);
    });

    test("changes sides at a health of 0 and not at 1", async () => {
      expect(picture(await acted("Rg", {}, { health: 501 }))).toBe("RG");
      expect(picture(await acted("Rg", {}, { health: 500 }))).toBe("RR");
    });

    test("strikes back in the move in which it is beaten", async () => {
      const game = await stage("rg", { red: [1, 0], green: [0, 0] }, { backend, health: 1 });
      game.advance();
      expect(picture(game)).toBe("GR");
    });

    test("beaten by two teams joins either", async () => {
      const cursors = { red: [1, 0], green: [1, 0], blue: [1, 0] };
      const winners = new Set();
      for (let seed = 0; seed < 12; seed++) {
        const game = await stage("RbG", cursors, { backend, seed, health: 1 });
        game.advance();
        winners.add(game.teamAt(1, 0));
      }
      expect(winners).toEqual(new Set(["red", "green"]));
    });

    test("takes one step in a move, whichever way the cells are visited", async () => {
      const game = await facingEast("R".padEnd(40, "."), {}, { backend });
      for (let x = 1; x < 40; x++) {
        game.advance();
        expect(game.teamAt(x, 0)).toBe("red");
      }
    });

    test("slips through a diagonal gap", async () => {
      const game = await stage("R## #.# ##.", { red: [2, 2] }, { backend });
      play(game, 2);
      expect(picture(game)).toBe(".## #.# ##R");
    });

    test("goes under a wall by way of another layer", async () => {
      const game = await stage(["R#.", "..."], { red: [2, 0] }, { backend });
      play(game, 4);
      expect(picture(game)).toBe(".#R / ...");
    });

    test("hits an enemy in the layer to which its way leads", async () => {
      const rules = { "team-profile-green-fast": 5 };
      const game = await stage(["R##", "G.."], { red: [2, 0], green: [0, 0] }, { backend, rules });
      game.advance();
      expect(game.healthAt(0, 0, 1)).toBe(9500);
    });

    test.each([
      [1, "G#R .#. ...", [0, 0]],
      [-1, ".#R .#. G..", [0, 2]],
    ])("hits across an edge of polarity %i", async (polarity, art, [x, y]) => {
      const rules = { "x-polarity": polarity, "nb-move-tries": 3, "team-profile-red-mobile": -2 };
      expect((await acted(art, rules)).healthAt(x, y)).toBe(9500);
    });
  });

  describe("terrain", () => {
    test.each([
      [{ glue: 255 }, 5],
      [{ glue: 128 }, 52],
      [{ boost: 255 }, 300],
      [{ boost: 64 }, 150],
      [{ glue: 255, boost: 255 }, 205],
    ])("on %j a fighter covers about %i cells in 100 moves", async (darkness, cells) => {
      const terrain = Object.fromEntries(
        Object.entries(darkness).map(([kind, dark]) => [kind, plane(320, dark)]),
      );
      const game = await facingEast("R".padEnd(320, "."), {}, { backend, terrain });
      play(game, 100);
      expect(Math.abs(fighters(game)[0].x - cells)).toBeLessThanOrEqual(2);
    });

    test("danger and medicine go by darkness, add up, and lie on every layer", async () => {
      const terrain = { danger: Uint8Array.of(51, 255, 0), medicine: Uint8Array.of(0, 255, 51) };
      const game = await acted(["rrr", "rrr"], { "fighter-defense": 0 }, { terrain });
      expect(healths(game)).toEqual([960, 900, 1020, 960, 900, 1020]);
    });

    const { north, east, south, west } = ONE_WAY;
    test.each([
      ["north", north, ".R. ... ..."],
      ["east", east, "... ..R ..."],
      ["south", south, "... ... .R."],
      ["west", west, "... R.. ..."],
      ["north and east", north + east, "..R ... ..."],
      ["south and west", south + west, "... ... R.."],
      ["north and south, which cancel", north + south, "R.. ... ..."],
      ["north, south and east", north + south + east, "... ..R ..."],
    ])("one-way %s", async (_, ways, after) => {
      const terrain = { oneWay: plane(9, 0).fill(ways, 4, 5) };
      const game = await stage("... .R. ...", { red: [0, 0] }, { backend, terrain });
      game.advance();
      expect(picture(game)).toBe(after);
    });

    test("no way leads against a one-way cell, so fighters go round", async () => {
      const game = await stage("R.<.. .###. .###. .....", { red: [4, 0] }, { backend });
      expect(game.directionAt("red", 0, 0)).toEqual({ dx: 0, dy: 1, dz: 0 });
      play(game, 8);
      expect(game.teamAt(4, 0)).toBe("red");
    });

    test("behind a one-way cell with no way round, no way is known", async () => {
      const game = await stage("R.<..", { red: [4, 0] }, { backend });
      play(game, 20);
      expect(game.directionAt("red", 0, 0)).toBeNull();
      expect(fighters(game)[0].x).toBeLessThan(3);
    });
  });
});
