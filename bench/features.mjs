// What wrapping, layers and terrain add to the cost of a fighter's action, on variants of the medium scenario.
import { createGame, createLevel, ONE_WAY } from "../dist/index.js";
import { loadScenario, SCENARIO_ROUNDS } from "./scenario.mjs";
import { mean, quietRuns } from "./timing.mjs";

const TARGET = 1.5;
const PATCH = 40;
const SAMPLE_STEP = 4;
const SAMPLE_ROUNDS = 25;
const PLAYS = 5;

function variantsOf(level) {
  const { width, height, floor, rules } = level;
  const plane = (at) =>
    Uint8Array.from({ length: width * height }, (_, cell) => at(cell % width, Math.floor(cell / width)));
  /** Square patches that cover an eighth of the map, in another place for each `phase`. */
  const patches = (phase, value) =>
    plane((x, y) => ((Math.floor(x / PATCH) + 3 * Math.floor(y / PATCH)) % 8 === phase ? value : 0));
  const mirrored = plane((x, y) => floor[y * width + width - 1 - x]);
  return {
    wrapping: { rules: { ...rules, "x-polarity": 1, "y-polarity": -1 } },
    "two layers": { depth: 2, floor: [...floor, ...mirrored] },
    glue: { terrain: { glue: patches(0, 128) } },
    boost: { terrain: { boost: patches(0, 255) } },
    "danger and medicine": { terrain: { danger: patches(0, 255), medicine: patches(4, 255) } },
    "one-way": { terrain: { oneWay: patches(0, ONE_WAY.east) } },
  };
}

/** The actions that a fighter has in a move, on average, where the fighters stand at the end. */
function meanSpeed(game) {
  const { width, height, terrain, rules } = game.level;
  const speeds = [];
  for (let y = 0; y < height; y += SAMPLE_STEP) {
    for (let x = 0; x < width; x += SAMPLE_STEP) {
      if (!game.teamAt(x, y)) continue;
      const darkness = (kind) => (terrain[kind]?.[y * width + x] ?? 0) / 255;
      speeds.push(
        1 + darkness("boost") * (rules["boost-power"] - 1) - darkness("glue") * (1 - 1 / rules["glue-power"]),
      );
    }
  }
  return mean(speeds);
}

function nanosecondsPerAction({ game, times }) {
  const fighters = game.teams().reduce((sum, team) => sum + team.fighters, 0);
  return (mean(times) * 1e6) / (fighters * game.level.rules["moves-per-round"] * meanSpeed(game));
}

function changedCells(before, after) {
  const { width, height, depth } = after.level;
  let count = 0;
  for (let z = 0; z < depth; z++) {
    for (let y = 0; y < height; y += SAMPLE_STEP) {
      for (let x = 0; x < width; x++) {
        const same =
          before.teamAt(x, y, z) === after.teamAt(x, y, z) &&
          before.healthAt(x, y, z) === after.healthAt(x, y, z);
        if (!same) count += SAMPLE_STEP;
      }
    }
  }
  return count;
}

/** How many cells change their team or health in a round. A feature also changes the battle, and so the work. */
async function meanChanges({ level, commandsAt }) {
  const game = await createGame(level);
  const counts = [];
  while (game.round < SCENARIO_ROUNDS) {
    const before = game.round % SAMPLE_ROUNDS === 1 ? game.clone() : null;
    game.advance(commandsAt(game.round));
    if (before) counts.push(changedCells(before, game));
  }
  return mean(counts);
}

export default async function (report) {
  const { level, commandsAt } = await loadScenario("medium");
  const figure = { scenario: "medium", backend: "wasm", better: "lower" };
  const variants = [["plain", {}], ...Object.entries(variantsOf(level))];
  const battles = variants.map(([, changes]) => ({
    level: createLevel({ ...level, ...changes }),
    commandsAt,
  }));
  const runs = await quietRuns(battles, SCENARIO_ROUNDS, PLAYS);
  const perAction = runs.map(nanosecondsPerAction);
  const perChange = [];
  for (const [index, { times }] of runs.entries())
    perChange.push(mean(times) / (await meanChanges(battles[index])));
  report({ ...figure, name: "action on a plain map", value: perAction[0], unit: "ns" });
  for (const [index, [name]] of variants.entries()) {
    if (index === 0) continue;
    const ratio = (costs) => ({ ...figure, value: costs[index] / costs[0], unit: "x plain" });
    report({ ...ratio(perAction), name: `action with ${name}`, target: TARGET });
    report({ ...ratio(perChange), name: `changed cell with ${name}` });
  }
}
