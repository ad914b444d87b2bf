#!/usr/bin/env node
// Records action.replay anew, after a change to the rules of examples/action, and prints its pin for jobs.mjs.
import { writeFileSync } from "node:fs";
import { createRandom } from "../../../dist/base/random.js";
import { createRecorder, startGame, toHexa } from "../../../dist/engine/index.js";
import { comets } from "../../../examples/action/game.js";
import { reportAction } from "./action.mjs";

const ROUNDS = 1800;
/** They take from one to four bytes a character. */
const NAMES = ["plain", "süß", "彗星", "🌠"];

const random = createRandom("action");
const game = await startGame(comets, { seed: "pinned" });
const recorder = createRecorder(game);

/** Each player joins a little after the one before, and mostly heads for the star. */
function commandsOf(name, index) {
  const node = String(index);
  const me = game.state.comets.get(node);
  if (!me) return game.round === index * 60 ? [{ type: "join", node, name }] : [];
  if (random.below(60) === 0) return [{ type: "action", node, value: "dash" }];
  const [x, y] = ["x", "y"].map((axis) => Math.sign(game.state.star[axis] - me[axis]));
  return random.below(12) === 0 ? [{ type: "input", node, value: { x, y } }] : [];
}

while (game.round < ROUNDS) {
  const commands = NAMES.flatMap(commandsOf);
  game.advance(commands);
  recorder.record(commands);
}
const bytes = recorder.finish();
writeFileSync(new URL("action.replay", import.meta.url), bytes);
console.log(await reportAction(toHexa(bytes)));
