// A load for a relay: rooms of players that send all that a session sends, and do not simulate.
import { setTimeout as sleep } from "node:timers/promises";
import WebSocket from "ws";
import { SIMULATION_VERSION } from "../dist/index.js";
import { Reader, Writer } from "../dist/engine/net/protocol/bytes.js";
import { encodeControl, readControl } from "../dist/engine/net/protocol/control.js";
import { PROTOCOL_VERSION } from "../dist/liquid/net/index.js";
import { DIGEST_BYTES, KIND, writeAction } from "../dist/engine/net/protocol/wire.js";

export const ROUND_MS = 20;
export const PLAYERS = 4;
const BEAT_MS = 250;
const WARM_UP_MS = 1000;
const MEASURE_MS = 3000;

export async function until(what, holds) {
  for (const deadline = performance.now() + 30_000; !holds(); await sleep(1)) {
    if (performance.now() > deadline) throw new Error(`gave up waiting until ${what}`);
  }
}

function startPlayer(url, room, number) {
  // A fixed mask spares the players the random numbers. The relay has to unmask all the same.
  const socket = new WebSocket(url, { generateMask: (mask) => mask.fill(1) });
  const player = { socket, round: 0, reported: 0, ready: false, waits: [], pingedAt: undefined };
  const tell = (message) => socket.send(encodeControl(message));
  const create = {
    title: "",
    levelName: "",
    levelChecksum: "0".repeat(16),
    seed: "",
    nodes: [],
    exclusive: false,
    roundsPerSecond: 1000 / ROUND_MS,
    round: 0,
    minPlayers: PLAYERS,
    maxPlayers: PLAYERS,
    maxSpectators: 0,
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
      // Only the first round is read, so that the players take less of the machine than the relay does.
      player.round = reader.varint() + 1;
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

/**
 * Plays some rooms for a while. Gives the `share` of a core that the relay used, the share of their moves that
 * the players `offered` in time, and the 99th percentile of their pings' `wait` in ms.
 */
export async function playRooms(relay, rooms) {
  const players = [];
  let timer;
  try {
    for (let room = 0; room < rooms; room++) {
      for (let number = 0; number < PLAYERS; number++)
        players.push(startPlayer(relay.url, `${rooms}-${room}`, number));
      await until("a room runs", () => players.slice(-PLAYERS).every(({ ready }) => ready));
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
    await sleep(WARM_UP_MS);
    for (const player of players) player.waits = [];
    const before = { cpu: await relay.cpuMs(), time: performance.now(), sent };
    await sleep(MEASURE_MS);
    const cpu = (await relay.cpuMs()) - before.cpu;
    const elapsed = performance.now() - before.time;
    if (!players.every(({ ready }) => ready)) throw new Error("the relay dropped a player");
    const unanswered = players.flatMap(({ pingedAt }) =>
      pingedAt === undefined ? [] : performance.now() - pingedAt,
    );
    const waits = [...players.flatMap((player) => player.waits), ...unanswered].sort((a, b) => a - b);
    const offered = (sent - before.sent) / ((elapsed / ROUND_MS) * players.length);
    return { share: cpu / elapsed, offered, wait: waits[Math.floor(waits.length * 0.99)] };
  } finally {
    clearInterval(timer);
    for (const { socket } of players) {
      if (socket.readyState === WebSocket.OPEN) socket.send(encodeControl({ type: "bye" }));
      socket.close();
    }
    await until("the players have gone", () =>
      players.every(({ socket }) => socket.readyState === WebSocket.CLOSED),
    );
  }
}
