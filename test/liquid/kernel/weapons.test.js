import { describe, expect, test } from "vitest";
import { WEAPONS } from "../../../dist/index.js";
import { stateBytes } from "../../../dist/liquid/kernel/internal.js";
import { add, BACKENDS, deploy, fighters, fire, forAllColors, middle, ofType, openLevel } from "./support.js";
import { play, range, remove, set, sizes, stage, start, sum, teamOf } from "./support.js";

/** A charge takes 10 rounds and then stays at 100%. A timed weapon runs for 20. */
const QUICK = {
  "rounds-per-sec": 10,
  "weapon-charge-delay": 1,
  "weapon-charge-max": 100,
  "weapon-duration": 2,
};
const DURATION = 20;
const THREE = ["red", "green", "blue"];

const arming = (weapons) =>
  Object.fromEntries(
    Object.entries(weapons).map(([color, name]) => [
      `team-profile-${color}-weapon-id`,
      WEAPONS.indexOf(name),
    ]),
  );
const places = (game, color) => fighters(game, color).map(({ x, y }) => `${x},${y}`);
const healths = (game, color) => fighters(game, color).map(({ health }) => health);
const distance = ({ x, y }, [toX, toY]) => Math.hypot(x - toX, y - toY);
const shoot = (game, color = "red") => game.advance([fire(game, color)]);
const block = (color, left, top, width, height, health) =>
  range(width * height).map((at) => ({
    color,
    x: left + (at % width),
    y: top + Math.floor(at / width),
    health,
  }));

describe.each(BACKENDS)("on the %s backend", (backend) => {
  /** Charged armies of 216 at home in the corners of a 60×40 field. */
  async function armed(weapons, colors = ["red", "green"], rules = {}) {
    const level = openLevel(60, 40, { ...QUICK, "moves-per-round": 1, ...arming(weapons), ...rules });
    const game = await start(level, colors, { backend });
    play(game, (level.rules["weapon-charge-max"] / 100) * 10);
    return game;
  }

  /** The same, but fighters all but stand still, so that a weapon's own work can be seen. */
  async function still(weapons, colors, rules) {
    const game = await armed(weapons, colors, { ...forAllColors("fast", 5), ...rules });
    // At 5% of the speed, only one round in twenty has an action.
    while (game.round % 20 !== 0) game.advance();
    return game;
  }

  /** One charged red and one charged green fighter, who hit each other for 100 in each round. */
  async function duel(weapons, rules) {
    const gentle = { "fighter-attack": 100, "fighter-regenerate": 0, ...QUICK, ...arming(weapons), ...rules };
    const game = await stage("RG", { red: [1, 0], green: [0, 0] }, { backend, rules: gentle });
    const fresh = fighters(game);
    play(game, 10);
    deploy(game, fresh);
    return game;
  }

  test("berzerk multiplies damage until its time is up", async () => {
    const game = await duel({ red: "berzerk" });
    shoot(game);
    expect(healths(game)).toEqual([9900, 9700]);
    expect(teamOf(game, "red").effect).toEqual({ weapon: "berzerk", roundsLeft: DURATION - 1 });
    play(game, DURATION + 4);
    expect(healths(game)).toEqual([10_000 - 25 * 100, 10_000 - DURATION * 300 - 5 * 100]);
    expect(teamOf(game, "red").effect).toBeNull();
  });

  test("invincible takes no blows until its time is up", async () => {
    const game = await duel({ red: "invincible" });
    play(game, DURATION + 1, [fire(game, "red")]);
    expect(healths(game)).toEqual([9900, 7900]);
  });

  test.each(["atomic", "plague"])("invincible also shields from %s", async (weapon) => {
    const game = await duel(
      { red: "invincible", green: weapon },
      { "single-army-size": 95, "fighter-attack": 1 },
    );
    shoot(game);
    game.advance([set("green", 0, 0, { fire: true })]);
    expect(teamOf(game, "green").charge).toBe(0);
    expect(healths(game, "red")).toEqual([10_000]);
  });

  test("escape moves the army to the place farthest from its cursor, wounds and all", async () => {
    const game = await still({ red: "escape" }, ["red"]);
    deploy(game, block("red", 0, 0, 5, 5, 1234));
    shoot(game);
    expect(distance(middle(game, "red"), [59, 39])).toBeLessThan(12);
    expect(healths(game)).toEqual(Array(25).fill(1234));
  });

  test("turbo multiplies speed until its time is up", async () => {
    const game = await stage(
      `R${".".repeat(99)}`,
      { red: [0, 0] },
      { backend, rules: { ...QUICK, ...arming({ red: "turbo" }) } },
    );
    play(game, 10);
    deploy(game, [{ color: "red", x: 0, y: 0 }]);
    play(game, DURATION + 5, [set("red", 99, 0, { fire: true })]);
    expect(places(game)).toEqual([`${3 * DURATION + 5},0`]);
  });

  test("teleport packs the army round the cursor that fired", async () => {
    const game = await still({ red: "teleport" });
    const green = places(game, "green");
    game.advance([add("red", "0001"), set("red", 30, 15, { fire: true })]);
    expect(fighters(game, "red").filter((fighter) => distance(fighter, [30, 15]) < 9)).toHaveLength(216);
    expect(places(game, "green")).toEqual(green);
  });

  test("scatter spreads every army over the whole floor", async () => {
    const game = await still({ red: "scatter" });
    shoot(game);
    expect(sizes(game)).toEqual([216, 216]);
    for (const color of ["red", "green"]) {
      const quarters = fighters(game, color).map(({ x, y }) => Math.floor(x / 30) + 2 * Math.floor(y / 20));
      for (const quarter of range(4))
        expect(quarters.filter((one) => one === quarter).length).toBeGreaterThan(25);
    }
  });

  test("fix stops opponents, who neither hit nor can be hit", async () => {
    const close = await duel({ red: "fix" });
    play(close, DURATION + 1, [fire(close, "red")]);
    expect(healths(close)).toEqual([9900, 9900]);
    const game = await armed({ red: "fix" });
    const [red, green] = [places(game, "red"), places(game, "green")];
    play(game, DURATION, [set("red", 50, 5, { fire: true }), set("green", 5, 35)]);
    expect(places(game, "green")).toEqual(green);
    expect(places(game, "red")).not.toEqual(red);
  });

  test("mix deals the same fighters onto the same cells in another order", async () => {
    const game = await still({ red: "mix" });
    deploy(game, [...block("red", 0, 0, 10, 10, 3000), ...block("green", 40, 20, 10, 10, 7000)]);
    const before = places(game);
    shoot(game);
    expect(places(game)).toEqual(before);
    expect(healths(game, "red")).toEqual(Array(100).fill(3000));
    expect(Math.abs(fighters(game, "red").filter(({ x }) => x >= 40).length - 50)).toBeLessThan(20);
  });

  test("control leads opponents to the firing team's cursor, and then lets them go", async () => {
    const game = await armed({ red: "control" });
    const home = middle(game, "green");
    play(game, DURATION, [fire(game, "red")]);
    expect(middle(game, "green").x).toBeLessThan(home.x - 10);
    play(game, 40);
    expect(distance(middle(game, "green"), [home.x, home.y])).toBeLessThan(6);
  });

  test("permutation gives every army another colour where it stands", async () => {
    const game = await still({ red: "permutation" }, THREE);
    deploy(
      game,
      THREE.flatMap((color, index) => block(color, 20 * index, 0, 5, index + 1)),
    );
    const before = THREE.map((color) => places(game, color));
    shoot(game);
    const after = THREE.map((color) => places(game, color));
    expect(after.toSorted()).toEqual(before.toSorted());
    after.forEach((army, index) => expect(army).not.toEqual(before[index]));
    expect(sizes(game)).toEqual(after.map((army) => army.length));
  });

  test.each([100, 300])("steal at %i%% takes a tenth as much of each army, nearest first", async (charge) => {
    const game = await still({ red: "steal" }, THREE, { "weapon-charge-max": charge });
    deploy(game, [
      ...block("red", 0, 0, 1, 1),
      ...block("green", 10, 4, 50, 1),
      ...block("blue", 0, 39, 1, 1),
    ]);
    shoot(game);
    const taken = charge / 20;
    expect(sizes(game)).toEqual([1 + taken, 50 - taken, 1]);
    expect(fighters(game, "green")[0].x).toBe(10 + taken);
  });

  test("atomic leaves a health of 1 to all on one army's worth of floor round the cursor", async () => {
    const game = await still({ red: "atomic" });
    deploy(game, [...block("red", 0, 0, 30, 40), ...block("green", 30, 0, 30, 40)]);
    game.advance([set("red", 30, 20, { fire: true })]);
    const hurt = fighters(game).filter(({ health }) => health < 10_000);
    expect(hurt.map(({ health }) => health)).toEqual(Array(216).fill(1));
    expect(Math.max(...hurt.map((fighter) => distance(fighter, [30, 20])))).toBeLessThan(9);
    expect(new Set(hurt.map(({ color }) => color)).size).toBe(2);
  });

  test("reverse turns opponents' blows on themselves, and wins those whom they beat", async () => {
    const game = await duel({ red: "reverse" });
    shoot(game);
    expect(healths(game)).toEqual([10_000, 9800]);
    const weak = await duel({ red: "reverse" });
    deploy(weak, [...block("red", 0, 0, 1, 1), ...block("green", 1, 0, 1, 1, 150)]);
    shoot(weak);
    expect(sizes(weak)).toEqual([2, 0]);
  });

  test("crazy makes opponents wander instead of marching", async () => {
    const game = await armed({ red: "crazy" });
    const before = places(game, "green");
    const home = middle(game, "green");
    play(game, DURATION, [set("red", 55, 4, { fire: true }), set("green", 5, 35)]);
    expect(places(game, "green")).not.toEqual(before);
    expect(distance(middle(game, "green"), [home.x, home.y])).toBeLessThan(6);
    expect(middle(game, "red").x).toBeGreaterThan(15);
  });

  describe("rewind", () => {
    test("brings back the field of the shot when its time is up, and only then is the state larger", async () => {
      const game = await armed({ red: "rewind" });
      const [before, length] = [fighters(game), stateBytes(game).length];
      expect(length).toBe(stateBytes(await armed({ red: "steal" })).length);
      play(game, DURATION - 1, [set("red", 30, 20, { fire: true }), set("green", 30, 20)]);
      expect(fighters(game)).not.toEqual(before);
      expect(stateBytes(game).length).toBeGreaterThan(length);
      game.advance();
      expect(fighters(game)).toEqual(before);
      expect(stateBytes(game).length).toBe(length);
      expect(game.cursors()[0]).toMatchObject({ x: 30, y: 20 });
    });

    test("comes at once if a team would die", async () => {
      const game = await duel({ red: "rewind" });
      deploy(game, [...block("red", 0, 0, 1, 1, 250), ...block("green", 1, 0, 1, 1)]);
      expect(ofType(play(game, 3, [fire(game, "red")]), "eliminated")).toEqual([]);
      expect(healths(game)).toEqual([250, 10_000]);
      expect(teamOf(game, "red").effect).toBeNull();
    });

    test.each([add("blue"), remove("green")])(
      "is called off when a team comes or goes ($type)",
      async (command) => {
        const game = await armed({ red: "rewind" });
        play(game, 15, [set("red", 50, 4, { fire: true })]);
        play(game, 10, [command]);
        expect(middle(game, "red").x).toBeGreaterThan(18);
      },
    );

    test.each([
      ["rewind", "rewind"],
      ["rewind", "disappear"],
      ["disappear", "rewind"],
    ])("while %s runs, %s cannot be fired", async (red, green) => {
      const game = await armed({ red, green });
      shoot(game);
      expect(shoot(game, "green")).toEqual([]);
      expect(teamOf(game, "green").charge).toBe(100);
    });
  });

  test("attract packs the opponents round the cursor, inside a ring of the firing team", async () => {
    const game = await still({ red: "attract" });
    game.advance([set("red", 30, 20, { fire: true })]);
    const reach = (color) => fighters(game, color).map((fighter) => distance(fighter, [30, 20]));
    expect(sizes(game)).toEqual([216, 216]);
    expect(Math.max(...reach("green"))).toBeLessThan(9);
    expect(Math.min(...reach("red"))).toBeGreaterThan(7);
    expect(Math.max(...reach("red"))).toBeLessThan(13);
  });

  test.each([
    [100, 80],
    [400, 50],
  ])("shrink at %i%% leaves %i%% of every army, and never none", async (charge, left) => {
    const game = await still({ red: "shrink" }, THREE, { "weapon-charge-max": charge });
    deploy(game, [
      ...block("red", 0, 0, 10, 10),
      ...block("green", 20, 0, 20, 10),
      ...block("blue", 0, 39, 1, 1),
    ]);
    shoot(game);
    expect(sizes(game)).toEqual([left, 2 * left, 1]);
  });

  test("kamikaze kills the firing team and its largest opponent, and the others inherit", async () => {
    const colors = [...THREE, "yellow"];
    const game = await still({ red: "kamikaze" }, colors);
    deploy(
      game,
      colors.flatMap((color, index) => block(color, 0, 10 * index, [50, 10, 40, 20][index], 1)),
    );
    const before = places(game);
    expect(ofType(shoot(game), "eliminated").map(({ color }) => color)).toEqual(["red", "blue"]);
    expect(sizes(game)).toEqual([0, 40, 0, 80]);
    expect(places(game)).toEqual(before);
  });

  test.each(["permutation", "kamikaze"])("%s keeps its charge until three teams play", async (weapon) => {
    const game = await armed({ red: weapon });
    expect(shoot(game)).toEqual([]);
    expect(ofType(game.advance([add("blue"), fire(game, "red")]), "fired")).toMatchObject([{ weapon }]);
  });

  test("disappear takes the army away, and brings it back healed somewhere else", async () => {
    const game = await still({ red: "disappear" });
    deploy(game, [...block("red", 0, 0, 2, 2, 5), ...block("green", 40, 20, 10, 10)]);
    const homes = new Set();
    for (let shot = 0; shot < 4; shot++) {
      expect(ofType(play(game, DURATION - 1, [fire(game, "red")]), "eliminated")).toEqual([]);
      expect(teamOf(game, "red")).toMatchObject({ status: "away", fighters: 0, charge: 0 });
      expect(fighters(game, "red")).toEqual([]);
      game.advance();
      expect(healths(game, "red")).toEqual(Array(4).fill(10_000));
      homes.add(places(game, "red")[0]);
      play(game, 20);
    }
    expect(homes.size).toBeGreaterThan(2);
  });

  test("plague drains everyone's health in three seconds, and kills nobody", async () => {
    const rules = { "fighter-regenerate": 0, "fighter-defense": 0, "weapon-duration": 5 };
    const game = await armed({ red: "plague" }, undefined, rules);
    play(game, 3, [fire(game, "red")]);
    expect(new Set(healths(game))).toEqual(new Set([10_000 - 3 * 334]));
    play(game, 40);
    expect(healths(game)).toEqual(Array(432).fill(1));
  });

  describe("firing", () => {
    test("needs a full charge, spends it all, and is reported", async () => {
      const level = openLevel(20, 20, { ...QUICK, "weapon-charge-max": 200, ...arming({ red: "berzerk" }) });
      const game = await start(level, ["red"], { backend });
      expect(range(8).flatMap(() => shoot(game))).toEqual([]);
      expect(teamOf(game, "red").charge).toBe(90);
      play(game, 5);
      expect(shoot(game)).toEqual([
        { round: 14, type: "fired", color: "red", weapon: "berzerk", charge: 150 },
      ]);
      expect(teamOf(game, "red")).toMatchObject({ charge: 0, effect: { roundsLeft: 1.5 * DURATION - 1 } });
    });

    test("a team larger than average charges faster in proportion", async () => {
      const game = await stage(
        "RRR.....G",
        { red: [0, 0], green: [8, 0] },
        { backend, rules: { ...QUICK, "rounds-per-sec": 100 } },
      );
      play(game, 20);
      expect(game.teams().map(({ charge }) => charge)).toEqual([32, 22]);
    });

    test("waits while the team's own timed weapon runs", async () => {
      const game = await armed({ red: "berzerk" });
      const shots = range(2 * DURATION).flatMap(() => shoot(game));
      expect(shots.map(({ round }) => round - shots[0].round)).toEqual([0, DURATION]);
    });

    test("with both buttons uses the first weapon only", async () => {
      const game = await armed({ red: "steal" });
      expect(game.advance([set("red", 5, 5, { fire: true, fire2: true })])).toMatchObject([
        { weapon: "steal" },
      ]);
    });

    test("each of two teams goes first in every other round", async () => {
      const game = await armed({ red: "berzerk", green: "berzerk" });
      const firsts = range(10).map(() => {
        game.advance();
        return game.clone().advance([fire(game, "red"), fire(game, "green")])[0].color;
      });
      expect(firsts.filter((color) => color === "red")).toHaveLength(5);
    });

    test("random mode draws every allowed weapon that can be fired, from the seed", async () => {
      const rules = { ...QUICK, "team-profile-red-weapon-mode": 2, "highest-weapon-allowed": 10 };
      const level = openLevel(12, 12, {
        ...rules,
        "rounds-per-sec": 1,
        "weapon-duration": 1,
        "fighter-attack": 1,
      });
      const draws = async (seed) => {
        const game = await start(level, ["red", "green"], { backend, seed });
        const events = range(200).flatMap(() => shoot(game));
        return ofType(events, "fired").map(({ weapon }) => weapon);
      };
      const drawn = await draws("a");
      expect(new Set(drawn)).toEqual(new Set(WEAPONS.slice(0, 11).filter((name) => name !== "permutation")));
      expect(await draws("a")).toEqual(drawn);
      expect(await draws("b")).not.toEqual(drawn);
    });

    test.each(WEAPONS.filter((name) => name !== "rewind"))("%s leaves the state its size", async (weapon) => {
      const game = await armed({ red: weapon }, THREE);
      const [length, total] = [stateBytes(game).length, sum(sizes(game))];
      expect(ofType(shoot(game), "fired")).toMatchObject([{ weapon }]);
      expect(stateBytes(game).length).toBe(length);
      play(game, DURATION);
      expect(sum(sizes(game))).toBe(weapon === "shrink" ? 3 * 173 : total);
    });
  });
});
