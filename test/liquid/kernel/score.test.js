import { describe, expect, test } from "vitest";
import { WEAPONS } from "../../../dist/index.js";
import { add, defeat, deploy, fighters, fire, forAllColors, ofType, openLevel, play } from "./support.js";
import { range, remove, ring, sizes, start, teamOf } from "./support.js";

const THREE = ["red", "green", "blue"];
const order = (game) => game.standings().map(({ color }) => color);

describe("respawn", () => {
  test("a beaten team waits, and comes back with an army taken from the others", async () => {
    const game = await ring(THREE, { "single-army-size": 35 });
    expect(defeat(game, "red", "green", { blue: 18 })).toEqual([
      { round: 1, type: "eliminated", color: "red" },
    ]);
    expect(teamOf(game, "red")).toMatchObject({ status: "waiting", fighters: 0, charge: 0 });
    expect(play(game, 3)).toEqual([{ round: 4, type: "respawned", color: "red" }]);
    expect(sizes(game)).toEqual([4, 2, 14]);
  });

  test("a team that leaves while it waits does not come back", async () => {
    const game = await ring(THREE);
    defeat(game, "red", "green", { blue: 3 });
    expect(play(game, 9, [remove("red")]).map(({ type }) => type)).toEqual(["left"]);
    expect(sizes(game)).toEqual([2, 3]);
  });

  test("a team whose victor has left comes back with a new army", async () => {
    const game = await ring(["red", "green"]);
    defeat(game, "red", "green");
    play(game, 3, [remove("green")]);
    expect(game.teams()).toMatchObject([{ color: "red", status: "playing", fighters: 3 }]);
  });
});

describe("the end", () => {
  test("the clock runs only while two teams or more are in the game", async () => {
    const game = await ring(["red"], { "total-time": 10 });
    play(game, 20);
    expect(game.roundsLeft).toBe(10);
    play(game, 4, [add("green")]);
    play(game, 20, [remove("green")]);
    expect(game).toMatchObject({ roundsLeft: 6, over: false, winner: null });
  });

  test("when time is up, frags decide before fighters", async () => {
    const game = await ring(THREE, { "total-time": 10, "frags-mode": 0 });
    defeat(game, "red", "green", { blue: 6 });
    play(game, 7);
    deploy(
      game,
      range(9).map((x) => ({ color: ["green", "blue", "blue"][x] ?? "red", x: 3 * x, y: 0 })),
    );
    expect(game.advance()).toEqual([{ round: 9, type: "over", reason: "time", winner: "blue" }]);
    expect(order(game)).toEqual(["blue", "green", "red"]);
    expect(game).toMatchObject({ over: true, winner: "blue", roundsLeft: 0 });
  });

  test("level teams draw, and then rounds still count but the field stands still", async () => {
    const game = await ring(THREE, { "total-time": 10 });
    expect(play(game, 9)).toEqual([{ round: 9, type: "over", reason: "time", winner: null }]);
    const field = fighters(game);
    expect(play(game, 50)).toEqual([]);
    expect([game.round, fighters(game)]).toEqual([60, field]);
  });

  test("without respawn the last team wins, and the others stand by how long they lasted", async () => {
    const game = await ring(THREE, { "respawn-team": 0 });
    defeat(game, "red", "blue", { green: 2 });
    expect(game.over).toBe(false);
    expect(defeat(game, "green", "blue")[1]).toEqual({
      round: 2,
      type: "over",
      reason: "last-team",
      winner: "blue",
    });
    expect(order(game)).toEqual(["blue", "green", "red"]);
    expect(game.teams().map(({ frags }) => frags)).toEqual([0, 0, 0]);
  });

  test("a team wins when one opponent is out and the other leaves", async () => {
    const game = await ring(THREE, { "respawn-team": 0 });
    defeat(game, "red", "blue", { green: 2 });
    expect(ofType(game.advance([remove("blue")]), "over")).toMatchObject([{ winner: "green" }]);
  });
});

describe("all teams die in one round", () => {
  /** Green and yellow are the larger, so that whichever kamikaze goes first spares the other. */
  async function doubleKamikaze(rules) {
    const colors = [...THREE, "yellow"];
    const armed = { ...forAllColors("weapon-id", WEAPONS.indexOf("kamikaze")), "weapon-charge-delay": 1 };
    const game = await ring(colors, { ...armed, ...rules });
    deploy(
      game,
      range(22).map((x) => ({ color: ["red", "blue"][x] ?? (x < 12 ? "green" : "yellow"), x, y: 0 })),
    );
    const events = game.advance([fire(game, "red"), fire(game, "blue")]);
    expect(ofType(events, "eliminated")).toHaveLength(4);
    expect(fighters(game)).toEqual([]);
    return game;
  }

  test("without respawn it is a draw", async () => {
    expect(await doubleKamikaze({ "respawn-team": 0 })).toMatchObject({ over: true, winner: null });
  });

  test("with respawn nobody scores, and each comes back with a whole army", async () => {
    const game = await doubleKamikaze();
    expect(ofType(play(game, 3), "respawned")).toHaveLength(4);
    expect(game.teams()).toMatchObject(Array(4).fill({ fighters: 3, frags: 0 }));
  });
});

test("teams that die together pay the same, however frags fade", async () => {
  const rules = { "team-profile-red-weapon-id": WEAPONS.indexOf("kamikaze"), "weapon-charge-delay": 1 };
  const game = await ring(THREE, { ...rules, "frags-fade-out": 50 });
  game.advance([fire(game, "red")]);
  expect(game.teams().map(({ frags }) => frags)).toEqual([-100, -100, 200]);
});

describe("history", () => {
  test("has a sample a second, taken after that round's commands", async () => {
    const game = await start(openLevel(30, 20, { "rounds-per-sec": 5 }), ["red"]);
    play(game, 4);
    play(game, 5, [add("green")]);
    expect(game.history()).toEqual([
      { round: 0, fighters: { red: 54 } },
      { round: 5, fighters: { red: 54, green: 54 } },
    ]);
  });

  test("drops every other sample when it is full, and always matches what was", async () => {
    const game = await start(openLevel(12, 8, { "rounds-per-sec": 1, "fighter-attack": 1 }), []);
    const truth = [{}];
    while (game.round < 600) {
      const isIn = game.teams().length > 0;
      game.advance(game.round % 7 === 0 ? [isIn ? remove("red") : add("red")] : []);
      truth.push(game.teams().length > 0 ? { red: 8 } : {});
      const interval = [1, 2, 4, 8].find((step) => game.round <= 128 * step);
      const rounds = range(Math.ceil(game.round / interval)).map((index) => index * interval);
      if (game.round % 64 > 1) continue;
      expect(game.history()).toEqual(rounds.map((round) => ({ round, fighters: truth[round] })));
    }
  });
});
