// The battles in bench/scenarios: a map folder and a command script each.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { createGame, loadMap, parseScript } from "../dist/index.js";

export const SCENARIOS = ["small", "medium", "profiles", "large", "wrapping"];
export const SCENARIO_ROUNDS = 1500;

/** Groups commands by round, and returns a function from a round to its commands. */
export function indexByRound(commands) {
  const rounds = [];
  for (const command of commands) (rounds[command.round] ??= []).push(command);
  return (round) => rounds[round] ?? [];
}

export async function loadScenario(name, options) {
  const folder = fileURLToPath(new URL(`scenarios/${name}`, import.meta.url));
  const commands = parseScript(readFileSync(`${folder}/commands.txt`, "utf8"));
  return { level: await loadMap(folder, options), commands, commandsAt: indexByRound(commands) };
}

export async function playScenario(name, rounds, backend) {
  const { level, commandsAt } = await loadScenario(name);
  const game = await createGame(level, { backend });
  while (game.round < rounds) game.advance(commandsAt(game.round));
  return game;
}
