// Feeds two pilots from network code of your own. Timers stand in for the sockets.
import { setTimeout as sleep } from "node:timers/promises";
import { loadMap } from "liquid-lockstep";
import { createPilot } from "liquid-lockstep/pilot";
/** @import { Color, Command, CommandInput } from "liquid-lockstep" */

const ROUNDS = 100;
const LATENCY_MS = 40;
const level = await loadMap("arena");

// The server never simulates. It gathers commands, and on each tick says which belong to the round.
/** @type {Command[]} */
let inbox = [];
/** @type {((round: number, commands: Command[]) => void)[]} */
const clients = [];

/** @param {number} round */
function seal(round) {
  // A command that comes late goes into this round. One that comes early waits for its own.
  const due = inbox.filter((command) => command.round <= round).map((command) => ({ ...command, round }));
  inbox = inbox.filter((command) => command.round > round);
  for (const deliver of clients) setTimeout(deliver, LATENCY_MS, round, due);
}

/** @param {string} node @param {string} cursor @param {Color} color */
async function connect(node, cursor, color) {
  const pilot = await createPilot(level, { seed: "match-1" });
  clients.push((round, commands) => {
    pilot.send(commands);
    pilot.commit(round);
  });

  /** Shows input in the draft at once, as a guess, and sends it to the server. @param {CommandInput} input */
  function play(input) {
    const stamped = pilot.send(input, { verified: false });
    setTimeout(() => inbox.push(...stamped), LATENCY_MS);
  }
  return { pilot, play, node, cursor, color };
}

const peers = await Promise.all([
  connect("1001100110011001", "1001", "red"),
  connect("2002200220022002", "2002", "green"),
]);
for (const { pilot, play, node, cursor, color } of peers) {
  pilot.calibrate(0);
  play({ type: "register", node });
  play({ type: "add", node, cursor, color });
}

for (let round = 0; round < ROUNDS; round++) {
  // A real client would also draw pilot.draft() in each frame.
  for (const { play, node, cursor } of peers) play({ type: "set", node, cursor, x: 2 * round, y: round });
  seal(round);
  await sleep(1000 / level.rules["rounds-per-sec"]);
}
await sleep(LATENCY_MS);

for (const { pilot, color } of peers) {
  const game = await pilot.copy(ROUNDS);
  const { rollbacks } = pilot.status();
  console.log(`${color}: ${game.teams().length} teams, checksum ${game.checksum()}, ${rollbacks} rollbacks`);
  await pilot.close();
}
