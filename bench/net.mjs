// Network play over real sockets on loopback: upstream bandwidth, a late join, and the load on a relay.
import { setTimeout as sleep } from "node:timers/promises";
import WebSocket from "ws";
import { saveSnapshot } from "../dist/index.js";
import { createRoom, joinRoom, webSocketTransport } from "../dist/liquid/net/index.js";
import { relayConnector } from "../dist/node/index.js";
import { MOST_ROOMS, playRooms, startRelay, until } from "./net-load.mjs";
import { PLAYERS, ROUND_MS } from "./net-player.mjs";
import { playScenario, SCENARIO_ROUNDS } from "./scenario.mjs";

/** Longer than a relay hands out the snapshot that it has, so a join after this has to fetch a new one. */
const STALE_MS = 3200;
const JOINS = 3;
const AIMED_ROOMS = 200;
const ROOMS_STEP = 100;
/** Rooms count as held while the players get this share of their moves out, and 99% of pings take no longer. */
const LEAST_OFFERED = 0.95;
const LONGEST_WAIT_MS = 2 * ROUND_MS;

/** Opens the medium scenario as a room, with a host whose cursor moves every round. */
async function startHost(url) {
  const host = { rounds: 0, moves: 0 };
  const connect = () =>
    webSocketTransport(new WebSocket(url).on("upgrade", ({ socket }) => (host.socket = socket)));
  const snapshot = saveSnapshot(await playScenario("medium", SCENARIO_ROUNDS));
  const session = await createRoom({ connect }, { room: "medium", snapshot });
  const cursor = session.addCursor("cyan");
  let step = 0;
  const move = () => session.send({ type: "set", cursor, x: 200 + (++step % 100), y: 200 });
  const mover = setInterval(move, ROUND_MS / 2);
  session.on("sealed", (_, commands) => {
    host.rounds++;
    if (commands.some((command) => command.type === "set" && command.cursor === cursor)) host.moves++;
  });
  return Object.assign(host, { stop: () => (clearInterval(mover), session.close()) });
}

async function measureUpstream(report, host) {
  const read = () => [host.socket.bytesWritten, performance.now(), host.moves, host.rounds];
  const before = read();
  await sleep(STALE_MS);
  const [bytes, ms, moves, rounds] = read().map((value, index) => value - before[index]);
  const scenario = "medium";
  report({
    name: "upstream with WebSocket framing",
    scenario,
    value: bytes / ms,
    unit: "KB/s",
    better: "lower",
    target: 2,
  });
  // A host that missed rounds would flatter the figure above.
  report({
    name: "rounds in which that cursor moved",
    scenario,
    value: (100 * moves) / rounds,
    unit: "%",
    better: "higher",
    target: 90,
  });
}

/** The ms from knocking, with neither level nor state, until the joiner's reference has its army. */
async function timeJoin(url) {
  const knocked = performance.now();
  const session = await joinRoom(relayConnector(url), { room: "medium" });
  try {
    let confirmed = false;
    const own = session.addCursor("pink");
    session.pilot.on("confirmed", ({ type, cursor }) => (confirmed ||= type === "joined" && cursor === own));
    await until("the joiner plays", () => confirmed);
    return performance.now() - knocked;
  } finally {
    await session.close();
  }
}

async function measureSessions(report, url) {
  const host = await startHost(url);
  try {
    // A visitor gets in only once the host has uploaded the level and the first state.
    await (await joinRoom(relayConnector(url), { room: "medium", role: "spectator" })).close();
    await measureUpstream(report, host);
    const times = [await timeJoin(url)];
    while (times.length < JOINS) times.push(await sleep(STALE_MS).then(() => timeJoin(url)));
    const value = times.sort((a, b) => a - b)[JOINS >> 1];
    report({
      name: `late join until its army is confirmed, median of ${JOINS}`,
      scenario: "medium",
      value,
      unit: "ms",
      better: "lower",
      target: 1000,
    });
  } finally {
    await host.stop();
  }
}

/** Adds rooms until they are not held. The players take a core too, so the count is a lower bound. */
async function measureRooms(report, relay) {
  let held = { rooms: 0 };
  for (let rooms = ROOMS_STEP; rooms <= MOST_ROOMS; rooms += ROOMS_STEP) {
    const { share, system, own, offered, wait } = await playRooms(relay, rooms);
    const percent = (fraction) => `${Math.round(100 * fraction)}%`;
    console.error(
      `    ${rooms} rooms: ${percent(share)} of a core, ${percent(system)} of that in the system; the players ${percent(own)} of a core, ${percent(offered)} of moves sent; 99% of pings within ${wait.toFixed(1)} ms`,
    );
    if (!(offered >= LEAST_OFFERED && wait <= LONGEST_WAIT_MS)) break;
    held = { rooms, share };
  }
  report({
    name: `${PLAYERS}-player rooms held by one relay, in steps of ${ROOMS_STEP}`,
    value: held.rooms,
    unit: "rooms",
    better: "higher",
    target: AIMED_ROOMS,
  });
  if (held.rooms === 0) return;
  report({
    name: "rooms a core, scaled from the relay's processor time at that load",
    value: held.rooms / held.share,
    unit: "rooms",
    better: "higher",
  });
}

export default async function (report) {
  const relay = await startRelay();
  try {
    await measureSessions(report, relay.url);
    await measureRooms(report, relay);
  } finally {
    await relay.stop();
  }
}
