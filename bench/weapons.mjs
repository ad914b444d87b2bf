// The slowest round with each weapon on the medium scenario, from the shot until the field has calmed down.
import { COLORS, createGame, createLevel, WEAPONS } from "../dist/index.js";
import { restoreState, stateBytes } from "../dist/liquid/kernel/internal.js";
import { loadScenario } from "./scenario.mjs";

const TARGET_MS = 20;
/** By this round the armies have met and red's charge is at its default maximum. */
const SHOT_ROUND = 120;
/** A timed weapon runs for 100 of these, so its last round is among them. */
const ROUNDS_TIMED = 105;
/** The same rounds are played this often, and each counts with its median, which leaves out other processes. */
const REPEATS = 3;

function armedLevel(level, weapon) {
  const rules = { ...level.rules, "use-team-profiles": 1, "weapon-charge-delay": 1 };
  rules["weapon-duration"] = 1;
  for (const trait of ["aggressive", "vulnerable", "fast"]) {
    for (const color of COLORS) rules[`team-profile-${color}-${trait}`] = 100;
  }
  rules["team-profile-red-weapon-id"] = WEAPONS.indexOf(weapon);
  return createLevel({ ...level, rules });
}

function timeRounds(game, commandsAt, weapon) {
  const { id: cursor, node, x, y } = game.cursors().find(({ color }) => color === "red");
  const shot = { type: "set", node, cursor, x, y, fire: true };
  return Array.from({ length: ROUNDS_TIMED }, (_, index) => {
    const commands = index === 0 ? [...commandsAt(game.round), shot] : commandsAt(game.round);
    const start = performance.now();
    const events = game.advance(commands);
    const took = performance.now() - start;
    if (index === 0 && !events.some((event) => event.weapon === weapon))
      throw new Error(`${weapon} did not fire`);
    return took;
  });
}

export default async function (report) {
  const { level, commandsAt } = await loadScenario("medium");
  const battle = await createGame(armedLevel(level, WEAPONS[0]));
  while (battle.round < SHOT_ROUND) battle.advance(commandsAt(battle.round));
  for (const weapon of WEAPONS) {
    const game = await createGame(armedLevel(level, weapon), { backend: "wasm" });
    // The levels differ only in red's weapon, so one opening serves them all.
    restoreState(game, stateBytes(battle).slice());
    const runs = Array.from({ length: REPEATS }, () => timeRounds(game.clone(), commandsAt, weapon));
    const medians = runs[0].map(
      (_, round) => runs.map((run) => run[round]).sort((a, b) => a - b)[REPEATS >> 1],
    );
    const figure = { scenario: "medium", backend: "wasm", unit: "ms", better: "lower", target: TARGET_MS };
    report({ name: `slowest round with ${weapon}`, value: Math.max(...medians), ...figure });
  }
}
