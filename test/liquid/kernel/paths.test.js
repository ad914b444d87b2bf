import { describe, expect, test } from "vitest";
import { createRandom } from "../../../dist/base/random.js";
import { createLevel, generateLevel, ONE_WAY } from "../../../dist/index.js";
import { wrapCell, wrapLayer } from "../../../dist/liquid/level/coordinates.js";
import { add, deploy, fighters, NODE, openLevel, play, range, set, stage, start } from "./support.js";

const LEVELS = Number(process.env.PROPERTY_RUNS ?? 8);

function rubble(seed, depth, wallPercent, rules) {
  const random = createRandom(seed);
  const [width, height] = [17 + random.below(30), 9 + random.below(30)];
  const floor = new Uint8Array(width * height * depth).map(() => (random.below(100) < wallPercent ? 0 : 1));
  return createLevel({ width, height, depth, floor, rules });
}

function stacked(seed, rules) {
  const layers = range(3).map((z) => generateLevel("caves", { seed: `${seed} ${z}`, width: 45, height: 38 }));
  const floor = layers.flatMap((layer) => [...layer.floor]);
  return createLevel({ width: 45, height: 38, depth: 3, floor, rules });
}

/** Caves without their outer wall, so that the edges matter. */
function unwalled(seed, rules) {
  const { floor } = generateLevel("caves", { seed, width: 70, height: 60, passage: 9 });
  const inner = floor.filter((_, cell) => cell % 70 >= 8 && cell % 70 < 61 && cell >= 560 && cell < 3640);
  return createLevel({ width: 53, height: 44, floor: inner, rules });
}

const polarities = (seed) => ({ "x-polarity": [1, -1, 0][seed % 3], "y-polarity": seed % 2 ? 1 : -1 });
const KINDS = {
  caves: (seed, rules) =>
    generateLevel("caves", { seed, width: 75, height: 58, passage: 3 + (seed % 9), rules }),
  mazes: (seed, rules) =>
    generateLevel("maze", { seed, width: 61, height: 47, passage: 2 + (seed % 8), rules }),
  rubble: (seed, rules) => rubble(seed, 1, [5, 25, 50][seed % 3], rules),
  "layered caves": (seed, rules) => stacked(seed, { ...rules, "z-polarity": seed % 2 }),
  "layered rubble": (seed, rules) =>
    rubble(seed, 2 + (seed % 3), 60, { ...rules, "z-polarity": seed % 2, "vertical-move": seed % 8 }),
  "wrapping caves": (seed, rules) => unwalled(seed, { ...rules, ...polarities(seed) }),
  "wrapping rubble": (seed, rules) => rubble(seed, 1, 35, { ...rules, ...polarities(seed) }),
};

function floorCells({ width, height, floor }) {
  return range(floor.length)
    .filter((cell) => floor[cell])
    .map((cell) => ({
      x: cell % width,
      y: Math.floor(cell / width) % height,
      z: Math.floor(cell / width / height),
    }));
}

/** A game in which red's cursor has moved to a random floor cell and the news has spread. */
async function settled(kind, seed, rules) {
  const quiet = { "single-army-size": 1, "moves-per-round": 1, "spreads-per-round": 20 };
  const level = KINDS[kind](seed, { ...quiet, "use-team-profiles": 0, ...rules });
  const cells = floorCells(level);
  const random = createRandom(`${kind} ${seed}`);
  const pick = () => cells[random.below(cells.length)];
  const game = await start(level, ["red"], { seed });
  const { x, y } = pick();
  play(game, 15, [set("red", x, y)]);
  const goal = cells.find((cell) => cell.x === x && cell.y === y);
  return { game, cells, goal, pick };
}

/** Where following `directionAt` ends: on a cell with no step, or with null if it is lost or goes round. */
function follow(game, from, known = new Map()) {
  const { level } = game;
  const trail = [];
  let end;
  for (let at = from; end === undefined;) {
    const key = (at.z * level.height + at.y) * level.width + at.x;
    const step = game.directionAt("red", at.x, at.y, at.z);
    if (known.has(key) || step === null) end = known.get(key) ?? null;
    else if (!step.dx && !step.dy && !step.dz) end = at;
    else {
      known.set(key, null);
      trail.push(key);
      const flat = wrapCell(level, at.x + step.dx, at.y + step.dy);
      at = { x: flat % level.width, y: Math.floor(flat / level.width), z: wrapLayer(level, at.z + step.dz) };
    }
  }
  for (const key of trail) known.set(key, end);
  return end;
}

describe.each(Object.keys(KINDS))("on %s", (kind) => {
  test("following directionAt from any cell reaches the cursor", async () => {
    for (const seed of range(LEVELS)) {
      const { game, cells, goal } = await settled(kind, seed);
      const known = new Map();
      const lost = cells.filter((cell) => {
        const end = follow(game, cell, known);
        return end?.x !== goal.x || end.y !== goal.y;
      });
      expect(lost.slice(0, 3), `seed ${seed}, cursor ${JSON.stringify(goal)}`).toEqual([]);
    }
  });

  test.each([3, 5])("a lone fighter with %i move tries reaches the cursor", async (tries) => {
    for (const seed of range(LEVELS)) {
      const { game, goal, pick } = await settled(kind, seed, {
        "nb-move-tries": tries,
        "spreads-per-round": 5,
      });
      play(game, 20);
      for (const from of range(3).map(pick)) {
        deploy(game, [{ color: "red", ...from }]);
        const arrived = () => range(game.level.depth).some((z) => game.teamAt(goal.x, goal.y, z));
        for (let rounds = 0; rounds < 1000 && !arrived(); rounds++) game.advance();
        const story = { seed, from, goal, now: fighters(game)[0] };
        expect(arrived(), JSON.stringify(story)).toBe(true);
      }
    }
  });
});

describe("cursors", () => {
  test("each cell is led to the nearest of a team's cursors, also after one has moved or left", async () => {
    const game = await start(openLevel(120, 9), ["red"]);
    const second = (x) => ({ ...set("red", x, 4), cursor: "00ff" });
    const endsFrom = (...columns) => columns.map((x) => follow(game, { x, y: 0, z: 0 }).x);
    play(game, 20, [add("red", "00ff"), set("red", 10, 4), second(110)]);
    expect(endsFrom(0, 45, 75, 119)).toEqual([10, 10, 110, 110]);
    play(game, 20, [second(50)]);
    expect(endsFrom(0, 45, 75, 119)).toEqual([10, 50, 50, 50]);
    play(game, 5, [{ type: "remove", node: NODE, cursor: "00ff" }]);
    expect(endsFrom(0, 45, 75, 119)).toEqual([10, 10, 10, 10]);
  });

  test("a cursor on a wall acts from the nearest floor cell", async () => {
    const game = await stage("R....#### ......### .....####", { red: [8, 1] });
    expect(game.cursors()).toMatchObject([{ x: 8, y: 1 }]);
    expect(follow(game, { x: 0, y: 0, z: 0 })).toEqual({ x: 5, y: 1, z: 0 });
  });

  test("a cursor that keeps moving is found again wherever it stops", async () => {
    const { game, cells, pick } = await settled("mazes", 1, { "spreads-per-round": 5 });
    for (let jump = 0; jump < 200; jump++) game.advance([set("red", pick().x, pick().y)]);
    const goal = pick();
    play(game, 20, [set("red", goal.x, goal.y)]);
    const known = new Map();
    expect(cells.map((cell) => follow(game, cell, known))).toEqual(cells.map(() => goal));
  });
});

describe("nobody is left standing in the open", () => {
  const oneWay = new Uint8Array(96 * 72).fill(ONE_WAY.north, 0, 1);
  test.each([
    ["two cursors", ["1000", "00ff"], {}],
    ["a one-way cell", ["1000"], { oneWay }],
  ])("with %s", async (_, ids, terrain) => {
    for (const seed of range(30)) {
      const rules = { "use-team-profiles": 0, "single-army-size": 15, "start-position-mode": 2 };
      const kind = ["arena", "caves", "maze"][seed % 3];
      const drawn = generateLevel(kind, { seed, width: 96, height: 72, passage: 10 });
      const level = createLevel({
        ...drawn,
        terrain,
        rules: { ...rules, "spreads-per-round": 1 + (seed % 7) },
      });
      const [cells, random] = [floorCells(level), createRandom(seed)];
      const goals = ids.map((cursor) => ({ ...cells[random.below(cells.length)], cursor }));
      const game = await start(level, [], { seed });
      play(
        game,
        300,
        goals.flatMap(({ x, y, cursor }) => [add("red", cursor), set("red", x, y, { cursor })]),
      );
      const isFar = (fighter) => goals.every(({ x, y }) => Math.hypot(fighter.x - x, fighter.y - y) > 22);
      expect(fighters(game).filter(isFar), `seed ${seed}`).toEqual([]);
    }
  });
});
