// Network play over real sockets on loopback: upstream bandwidth, a late join, and the load on a relay.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import WebSocket from "ws";
import { saveSnapshot, SIMULATION_VERSION } from "../dist/index.js";
import { Reader, Writer } from "../dist/net/bytes.js";
import { encodeControl, readControl } from "../dist/net/control.js";
import { createRoom, joinRoom, PROTOCOL_VERSION, webSocketTransport } from "../dist/net/index.js";
import { DIGEST_BYTES, KIND, readRound, writeAction } from "../dist/net/wire.js";
import { relayConnector } from "../dist/node/index.js";
import { playScenario } from "./scenario.mjs";

const ROUND_MS = 20;
const BEAT_MS = 250;
const PLAYERS = 4;
const AIMED_ROOMS = 200;
/** Few enough that the relay is far from busy, so its time per room is not flattered by batching. */
const LIGHT_ROOMS = 50;
const MEASURE_MS = 3000;

/** The relay has a process of its own, so that its processor time can be told from the peers'. */
const RELAY = `
  import { startRelay } from ${JSON.stringify(new URL("../dist/node/index.js", import.meta.url))};
  const relay = await startRelay({ port: 0, connectionsPerAddress: 2048 });
  process.on("message", () => process.send(process.cpuUsage())).on("disconnect", () => process.exit());
  process.send(relay.url);`;

async function startRelay() {
  const child = spawn(process.execPath, ["--input-type=module", "-e", RELAY], { stdio: [0, 2, 2, "ipc"] });
  const [url] = await once(child, "message");
  async function cpuMs() {
    child.send("cpu");
    const [{ user, system }] = await once(child, "message");
    return (user + system) / 1000;
  }
  return { url, cpuMs, stop: () => (child.disconnect(), once(child, "exit")) };
}

async function until(what, holds) {
  for (const deadline = performance.now() + 10_000; !holds(); await sleep(1)) {
    if (performance.now() > deadline) throw new Error(`gave up waiting until ${what}`);
  }
}

async function measureSessions(report, url, sessions) {
  let socket;
  const counted = () =>
    webSocketTransport(new WebSocket(url).on("upgrade", (reply) => (socket = reply.socket)));
  const snapshot = saveSnapshot(await playScenario("medium", 1500));
  const host = await createRoom({ connect: counted }, { room: "medium", snapshot });
  sessions.push(host);
  const cursor = host.addCursor("cyan");
  let step = 0;
  const mover = setInterval(
    () => host.send({ type: "set", cursor, x: 200 + (++step % 100), y: 200 }),
    ROUND_MS / 2,
  );
  try {
    await until("the first state is uploaded", () => socket.bytesWritten > snapshot.length);
    await sleep(200);
    const [bytes, started] = [socket.bytesWritten, performance.now()];
    // This also outlasts the relay's copy of the first state, so the join below has to fetch a new one.
    await sleep(MEASURE_MS);
    const value = (socket.bytesWritten - bytes) / (performance.now() - started);
    report({
      name: "upstream with WebSocket framing",
      scenario: "medium",
      value,
      unit: "KB/s",
      better: "lower",
      target: 2,
    });

    const knocked = performance.now();
    const late = await joinRoom(relayConnector(url), { room: "medium" });
    sessions.push(late);
    let confirmed = false;
    const own = late.addCursor("pink");
    late.pilot.on("confirmed", (event) => (confirmed ||= event.type === "joined" && event.cursor === own));
    await until("the joiner plays", () => confirmed);
    const ms = performance.now() - knocked;
    report({
      name: "late join until its army is confirmed",
      scenario: "medium",
      value: ms,
      unit: "ms",
      better: "lower",
      target: 1000,
    });
  } finally {
    clearInterval(mover);
  }
}

/** A player that sends all that a session sends, and does not simulate. */
function startPlayer(url, room, number) {
  const socket = new WebSocket(url);
  const player = { socket, round: 0, reported: 0, ready: false, waits: [], pingedAt: undefined };
  const tell = (message) => socket.send(encodeControl(message));
  const create = {
    ...{ title: "", levelName: "", levelChecksum: "0".repeat(16), seed: "", nodes: [], exclusive: false },
    ...{
      roundsPerSecond: 1000 / ROUND_MS,
      round: 0,
      minPlayers: PLAYERS,
      maxPlayers: PLAYERS,
      maxSpectators: 0,
    },
  };
  socket.on("error", () => (player.ready = false)).on("close", () => (player.ready = false));
  socket.on("open", () => {
    const versions = { protocol: PROTOCOL_VERSION, simulation: SIMULATION_VERSION };
    tell({ type: "hello", ...versions, room, role: "player", name: "", key: `${number}`.repeat(64), create });
    tell({ type: "want", level: false, round: 0 });
    tell({ type: "ready", round: 0 });
  });
  socket.on("message", (data) => {
    const reader = new Reader(data);
    const kind = reader.byte();
    if (kind === KIND.rounds) {
      for (player.round = reader.varint(); !reader.done;) readRound(reader, player.round++);
    } else if (kind === KIND.pong) {
      player.waits.push(performance.now() - player.pingedAt);
      player.pingedAt = undefined;
    } else {
      const message = readControl(reader);
      if (message.type === "roster") player.ready = message.running;
      if (message.type !== "request") return;
      tell({ type: "offer", id: message.id, cargo: "level", round: 0, size: 1 });
      socket.send(new Writer().byte(KIND.piece).varint(message.id).byte(0).finish());
    }
  });
  return player;
}

function act(player, beats) {
  const writer = new Writer().byte(KIND.commands).varint(player.round + 2);
  writeAction(writer, { type: "set", cursor: "0101", x: 200 + (player.round % 100), y: 200 });
  player.socket.send(writer.finish());
  if (!beats || player.pingedAt !== undefined) return;
  player.pingedAt = performance.now();
  player.socket.send(Uint8Array.of(KIND.ping));
  const digests = new Uint8Array((player.round - player.reported) * DIGEST_BYTES);
  player.socket.send(
    new Writer()
      .byte(KIND.digests)
      .varint(player.reported + 1)
      .finish(digests),
  );
  player.reported = player.round;
}

/** Plays some rooms for a while. Gives the share of a core used, and how the players fared. */
async function load(relay, rooms) {
  const players = [];
  let timer;
  try {
    for (let room = 0; room < rooms; room++) {
      for (let number = 0; number < PLAYERS; number++)
        players.push(startPlayer(relay.url, `${rooms}-${room}`, number));
      await until("a room runs", () => players.at(-1).ready);
    }
    // Players act at all phases of a round, as real ones would. One that is late skips its turn.
    let [turn, sent] = [0, 0];
    const origin = performance.now();
    timer = setInterval(() => {
      const due = Math.floor(((performance.now() - origin) / ROUND_MS) * players.length);
      for (turn = Math.max(turn, due - players.length); turn < due; turn++, sent++) {
        const index = turn % players.length;
        act(
          players[index],
          (Math.floor(turn / players.length) + index) % Math.floor(BEAT_MS / ROUND_MS) === 0,
        );
      }
    }, 1);
    await sleep(1000);
    for (const player of players) player.waits = [];
    const before = { cpu: await relay.cpuMs(), time: performance.now(), sent };
    await sleep(MEASURE_MS);
    const cpu = (await relay.cpuMs()) - before.cpu;
    const elapsed = performance.now() - before.time;
    if (!players.every(({ ready }) => ready)) throw new Error("the relay dropped a player");
    const waits = players.flatMap((player) => player.waits).sort((a, b) => a - b);
    const offered = (sent - before.sent) / ((elapsed / ROUND_MS) * players.length);
    return { share: cpu / elapsed, offered, wait: waits[Math.floor(waits.length * 0.99)] };
  } finally {
    clearInterval(timer);
    for (const { socket } of players) {
      if (socket.readyState === WebSocket.OPEN) socket.send(encodeControl({ type: "bye" }));
      socket.close();
    }
  }
}

export default async function (report) {
  const relay = await startRelay();
  const sessions = [];
  try {
    await measureSessions(report, relay.url, sessions);
    await Promise.all(sessions.map((session) => session.close()));
    const light = await load(relay, LIGHT_ROOMS);
    const value = (LIGHT_ROOMS * light.offered) / light.share;
    report({
      name: `4-player rooms a core, scaled up from ${LIGHT_ROOMS}`,
      value,
      unit: "rooms",
      better: "higher",
      target: AIMED_ROOMS,
    });
    const full = await load(relay, AIMED_ROOMS);
    const name = (what) => `relay with ${AIMED_ROOMS} rooms: ${what}`;
    report({
      name: name("share of a core"),
      value: 100 * full.share,
      unit: "%",
      better: "lower",
      target: 100,
    });
    report({ name: name("round trip, 99th percentile"), value: full.wait, unit: "ms", better: "lower" });
    report({
      name: name("share of the full load offered"),
      value: 100 * full.offered,
      unit: "%",
      better: "higher",
    });
  } finally {
    await Promise.all(sessions.map((session) => session.close()));
    await relay.stop();
  }
}
