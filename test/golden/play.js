// Plays a golden replay. It runs on bare engines too, so it uses nothing but the language and the package.
import { formatHash, hashBytes } from "../../dist/base/hash.js";
import {
  createGame,
  loadReplay,
  loadSnapshot,
  saveSnapshot,
  toHexa,
  verifyReplay,
} from "../../dist/index.js";

const hashText = (text) => formatHash(hashBytes(Uint8Array.from(text, (char) => char.charCodeAt(0))));

/** What is pinned of a replay: found by playing it from its seed, through a snapshot halfway. */
export async function playGolden(data, backend) {
  const replay = await loadReplay(data, { backend });
  let game = await createGame(replay.level, { seed: replay.metadata.seed, backend });
  const events = [];
  while (game.round < replay.lastRound) {
    if (game.round === replay.lastRound >> 1)
      game = await loadSnapshot(toHexa(saveSnapshot(game)), { backend });
    events.push(...game.advance(replay.commandsAt(game.round)));
  }
  // A refusal's wording may change, and so may the order of an event's keys.
  const facts = events.map(({ round, type, color, weapon, charge, reason, winner }) =>
    [round, type, color, weapon, charge, reason, winner].join(" "),
  );
  const pin = { rounds: game.round, checksum: game.checksum(), events: hashText(facts.join("\n")) };
  const { mismatch } = await verifyReplay(data, { backend });
  return { pin, backend: game.backend, mismatch, events, level: replay.level };
}
