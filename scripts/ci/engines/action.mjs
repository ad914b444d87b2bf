// Plays a stored replay of the example action game, and its last state through a snapshot.
import { loadReplay, loadSnapshot, saveSnapshot, verifyReplay } from "../../../dist/engine/index.js";
import { comets } from "../../../examples/action/game.js";

/** It plays from round 0, so no keyframe helps. */
export async function reportAction(hexa) {
  const { ok } = await verifyReplay(comets, hexa);
  const replay = await loadReplay(comets, hexa);
  const game = await replay.seek(0);
  let events = 0;
  while (game.round < replay.lastRound) events += game.advance(replay.commandsAt(game.round)).length;
  const { round, players } = await loadSnapshot(comets, saveSnapshot(game));
  return { ok, round, checksum: game.checksum(), events, names: players.map(({ name }) => name) };
}
