// What lanes.mjs runs in its namespace. It prints a figure a line, as JSON.
import { execFileSync } from "node:child_process";
import { networkInterfaces } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { createLevel } from "../dist/index.js";
import { joinRoom } from "../dist/liquid/net/index.js";
import { relayConnector, startRelay } from "../dist/node/index.js";

const ROUND_MS = 20;
const ROOMS = 2;
const WARM_UP_MS = 2000;
const MEASURE_MS = 10_000;
/** A move that has not arrived this long after the end counts as arriving then, which flatters WebSocket. */
const DRAIN_MS = 2000;
/** For each loss in percent, the rounds by which the lane's 99th percentile may pass that without loss. */
const LOSSES = [[0], [5, 2], [20, 5]];
/** A move's number is its cell, so the level has more cells than the run has rounds. */
const SIDE = 56;

if (Object.keys(networkInterfaces()).join() !== "lo") throw new Error("run this through lanes.mjs");
const level = createLevel({ width: SIDE, height: SIDE, floor: new Uint8Array(SIDE * SIDE).fill(1) });
const report = (figure) => console.log(JSON.stringify({ better: "lower", ...figure }));
const nft = (...args) => execFileSync("nft", args, { encoding: "utf8" });
const sessions = [];
const timers = [];

async function join(endpoint, room, color) {
  const session = await joinRoom(endpoint, { room, create: { level }, threads: false });
  sessions.push(session);
  return { session, cursor: session.addCursor(color), moves: [] };
}

/** Moves a cursor each round, and notes when the watcher has that move, or a later one, in a sealed round. */
function move({ session, cursor, moves }, watcher) {
  let seen = 0;
  function step() {
    const cell = moves.push({ sent: performance.now() }) - 1;
    session.send({ type: "set", cursor, x: cell % SIDE, y: Math.floor(cell / SIDE) });
  }
  timers.push(setInterval(step, ROUND_MS));
  watcher.session.on("sealed", (_, commands) => {
    for (const { x, y } of commands.filter((it) => it.type === "set" && it.cursor === cursor))
      while (seen <= y * SIDE + x) moves[seen++].arrived = performance.now();
  });
}

/** A relay of its own lets the firewall count a group's bytes by port. */
async function startGroup(name, options) {
  const relay = await startRelay({ port: 0, ...options });
  return { name, relay, players: [] };
}

const groups = {
  lane: await startGroup("lane", { udpPort: 0 }),
  socket: await startGroup("WebSocket"),
  idle: await startGroup("lane", { udpPort: 0 }),
};
for (const { relay, players } of [groups.lane, groups.socket]) {
  for (let room = 0; room < ROOMS; room++) {
    const [red, blue] = await Promise.all(
      ["red", "blue"].map((it) => join(relayConnector(relay.url), `${room}`, it)),
    );
    players.push(red, blue);
    move(red, blue);
    move(blue, red);
  }
}
groups.idle.players.push(await join(relayConnector(groups.idle.relay.url), "idle", "red"));
move(await join(groups.idle.relay.sequencer, "idle", "blue"), groups.idle.players[0]);
await sleep(WARM_UP_MS);

/** Every packet is lost with the same chance, in either direction, after it has been counted. */
function setLoss(percent) {
  const counters = Object.keys(groups).map((key) => `counter ${key}_up {};`);
  const rules = Object.entries(groups).flatMap(([key, { relay }]) =>
    [`tcp dport ${new URL(relay.url).port}`, relay.udpPort && `udp dport ${relay.udpPort}`]
      .filter(Boolean)
      .map((match) => `${match} counter name ${key}_up;`),
  );
  if (percent > 0) rules.push(`numgen random mod 100 < ${percent} drop;`);
  const chain = `chain c { type filter hook input priority 0; ${rules.join(" ")} };`;
  nft(`add table inet t; delete table inet t; table inet t { ${counters.join(" ")} ${chain} }`);
}

let lossless;
for (const [percent, rounds] of LOSSES) {
  const scenario = `${percent}% loss`;
  setLoss(percent);
  const start = performance.now();
  await sleep(MEASURE_MS);
  const end = performance.now();
  const counters = JSON.parse(nft("-j", "list counters")).nftables.flatMap(({ counter }) => counter ?? []);
  await sleep(DRAIN_MS);
  for (const [key, { name: backend, players }] of Object.entries(groups)) {
    const { bytes } = counters.find(({ name }) => name === `${key}_up`);
    const name = `upstream of ${key === "idle" ? "an idle player" : "a moving cursor"}, with IP headers`;
    const value = bytes / players.length / (end - start);
    report({ name, scenario, backend, value, unit: "KB/s", target: key === "lane" ? 4 : undefined });
    if (key === "idle") continue;
    const times = players
      .flatMap(({ moves }) => moves.filter(({ sent }) => sent >= start && sent < end))
      .map(({ sent, arrived = performance.now() }) => arrived - sent)
      .sort((a, b) => a - b);
    const [median, worst] = [0.5, 0.99].map((share) => times[Math.floor(share * times.length)]);
    if (key === "lane") lossless ??= worst;
    const target = key === "lane" && rounds ? lossless + rounds * ROUND_MS : undefined;
    // A machine too busy to move each round would flatter the bytes, and swamp the times.
    const moved = (100 * times.length * ROUND_MS) / players.length / (end - start);
    if (key === "lane")
      report({ name: "rounds with a move", scenario, value: moved, unit: "%", better: "higher", target: 95 });
    const figure = { scenario, backend, unit: "ms" };
    report({ ...figure, name: "a move reaches the other peer, median", value: median });
    report({ ...figure, name: "a move reaches the other peer, 99th percentile", value: worst, target });
  }
}

nft("delete table inet t");
timers.forEach(clearInterval);
await Promise.all(sessions.map((session) => session.close()));
await Promise.all(Object.values(groups).map(({ relay }) => relay.close()));
