// How long a match on the medium scenario stands still when its relay's process is killed.
import { saveSnapshot } from "../dist/index.js";
import { createRoom, joinRoom } from "../dist/liquid/net/index.js";
import { relayConnector } from "../dist/node/index.js";
import { startRelay, until } from "./net-load.mjs";
import { playScenario, SCENARIO_ROUNDS } from "./scenario.mjs";

const PEERS = 3;
/** More than can have been on their way from the dead relay. */
const NEW_ROUNDS = 5;

export default async function measure(report) {
  const [first, spare] = [await startRelay(), await startRelay()];
  const connectors = () => [first, spare].map(({ url }) => relayConnector(url));
  const snapshot = saveSnapshot(await playScenario("medium", SCENARIO_ROUNDS));
  const options = { room: "medium", threads: false };
  const peers = [await createRoom(connectors(), { ...options, snapshot })];
  while (peers.length < PEERS) peers.push(await joinRoom(connectors(), options));
  const latest = () => Math.max(...peers.map(({ room }) => room.round));
  const reach = (round) =>
    until(`all confirm round ${round}`, () => peers.every(({ pilot }) => pilot.checksumsAt(round)));
  await reach(latest() + 50);

  const [killedAt, round] = [performance.now(), latest() + NEW_ROUNDS];
  first.kill();
  await reach(round);
  const value = performance.now() - killedAt;
  if (new Set(peers.map(({ pilot }) => pilot.checksumsAt(round).checksum)).size > 1) {
    throw new Error(`the peers disagree on round ${round}`);
  }
  report({
    name: `from a relay's death until ${PEERS} peers confirm ${NEW_ROUNDS} new rounds`,
    scenario: "medium",
    value,
    unit: "ms",
    better: "lower",
    target: 3000,
  });
  await Promise.all(peers.map((peer) => peer.close()));
  await spare.stop();
}
