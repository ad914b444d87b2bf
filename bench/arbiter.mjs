// How many four-player rooms on the map `arena` a core holds with an arbiter, the relay's own work included.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadMap, loadReplay, saveLevel } from "../dist/index.js";
import { playRooms, startRelay } from "./net-load.mjs";
import { PLAYERS, ROUND_MS } from "./net-player.mjs";

/** Well under what a core holds, as an arbiter that falls behind ends rooms. */
const ROOMS = 10;
/** The armies have met by the first, and none is beaten by the end of the second. */
const TIMES = { warmUpMs: 6000, measureMs: 10_000 };

async function measure(report, level, recordDir) {
  const relay = await startRelay({ threads: 1, recordDir });
  try {
    const { share } = await playRooms(relay, ROOMS, { ...TIMES, level });
    const name = `arbitrated rooms a core, ${recordDir ? "recorded" : "not recorded"}, scaled from ${ROOMS}`;
    report({ name, scenario: "arena", value: ROOMS / share, unit: "rooms", better: "higher" });
  } finally {
    await relay.stop();
  }
}

/** A room that was not played, or a battle that had ended, would flatter the figure. */
async function checkReplays(folder) {
  const files = readdirSync(folder);
  if (files.length !== ROOMS) throw new Error(`${files.length} of ${ROOMS} rooms were recorded`);
  const replay = await loadReplay(readFileSync(join(folder, files[0])));
  const game = await replay.seek(Math.floor((TIMES.warmUpMs + TIMES.measureMs) / ROUND_MS) - 1);
  if (game.teams().length < PLAYERS) throw new Error("a team was beaten before the end");
}

export default async function (report) {
  const map = await loadMap("arena");
  const level = { bytes: saveLevel(map), checksum: map.checksum, width: map.width, height: map.height };
  const folder = mkdtempSync(join(tmpdir(), "lockstep-arbiter-"));
  try {
    await measure(report, level);
    await measure(report, level, folder);
    await checkReplays(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
