// Two peers of each of the other libraries, with their default options, driven as their own guides and
// wrappers drive them. Their WebRTC and matchmaking code is never run: each is given the virtual wire.
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { createSession } from "rollback-netcode";
import { TICK_MS } from "./games.mjs";
import { wire } from "./wire.mjs";

/** What netplayjs's RollbackWrapper sets. */
const NETPLAY_PREDICTED_FRAMES = 10;
const NETPLAY_PING_MS = 100;

/** The machine that the bundled libraries take their time and intervals from. */
let current;

/** Neither loads in Node as published. Telegraph logs every rollback, which is not held against it. */
function loadBundled() {
  const contents = `export { Telegraph, PlayerType } from "@tboyt/telegraph";
    export { RollbackNetcode } from "netplayjs/src/netcode/rollback.ts";
    export { NetplayPlayer } from "netplayjs/src/types.ts";
    export { encode, decode } from "msgpack-lite";`;
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: fileURLToPath(new URL(".", import.meta.url)) },
    define: { "process.env.NODE_ENV": '"production"' },
    drop: ["console"],
    bundle: true,
    format: "cjs",
    write: false,
  });
  const module = {};
  const run = new Function("module", "performance", "setInterval", outputFiles[0].text);
  run(module, { now: () => current.now() }, (callback, ms) => current.every(ms, callback));
  return module.exports;
}

const { Telegraph, PlayerType, RollbackNetcode, NetplayPlayer, encode, decode } = loadBundled();

export async function rollbackNetcode({ timeline, peers, delay }) {
  const ids = ["a", "b"];
  const transports = peers.map(({ machine }, index) => {
    const send = wire(machine, peers[1 - index].machine, delay, (data) =>
      transports[1 - index].onMessage?.(ids[index], data),
    );
    return {
      localPeerId: ids[index],
      connectedPeers: new Set([ids[1 - index]]),
      connect: async () => transports.forEach((each, side) => each.onConnect(ids[1 - side])),
      disconnect() {},
      disconnectAll() {},
      send: (_, data) => send(data),
      broadcast: send,
    };
  });
  const states = peers.map(({ game }) => game.setup());
  const sessions = peers.map(({ game }, index) => {
    const state = states[index];
    const bytes = new Uint8Array(state.words.buffer);
    return createSession({
      transport: transports[index],
      game: {
        serialize: () => bytes.slice(),
        deserialize: (data) => bytes.set(data),
        step: (inputs) => game.step(state, inputs.get("a")?.[0] ?? 0, inputs.get("b")?.[0] ?? 0),
        hash() {
          let hash = 0;
          for (let i = 0; i < state.words.length; i++) hash = Math.imul(hash ^ state.words[i], 0x01000193);
          return hash >>> 0;
        },
      },
    });
  });
  await sessions[1].joinRoom(await sessions[0].createRoom(), ids[0]);
  await timeline.advance(3 * delay);
  sessions[0].start();
  await timeline.advance(delay);
  peers.forEach(({ machine, poll, draw }, index) =>
    machine.every(TICK_MS, () => {
      sessions[index].tick(Uint8Array.of(poll()));
      draw(states[index]);
    }),
  );
  return () => sessions.forEach((session) => session.destroy());
}

export function telegraph({ peers, delay }) {
  current = peers[0].machine;
  const listeners = [];
  peers.forEach(({ machine, game, poll, draw }, index) => {
    const other = 1 - index;
    const state = game.setup();
    // It sets its PeerJS connections to JSON.
    const send = wire(machine, peers[other].machine, delay, (text) => listeners[other](JSON.parse(text)));
    const connection = {
      peer: "other",
      on: (name, listener) => name === "data" && (listeners[index] = listener),
      send: (message) => send(JSON.stringify(message)),
    };
    const advance = () => {
      const { code, value } = session.syncInput();
      if (code !== "ok") return;
      game.step(state, value.inputs[0][0] ?? 0, value.inputs[1][0] ?? 0);
      session.advanceFrame();
    };
    const session = new Telegraph({
      peer: { connections: { other: [connection] }, on() {} },
      numPlayers: 2,
      disconnectNotifyStart: 1000,
      disconnectTimeout: 5000,
      callbacks: {
        onSaveState: () => ({ state: state.words.slice(), checksum: null }),
        onLoadState: (saved) => state.words.set(saved),
        onAdvanceFrame: advance,
        onEvent() {},
      },
    });
    const handle = session.addPlayer({ type: PlayerType.local, playerNumber: index + 1 }).value;
    session.addPlayer({ type: PlayerType.remote, playerNumber: other + 1, remote: { peerId: "other" } });
    machine.every(TICK_MS, () => {
      if (session.addLocalInput(handle, [poll()]).code === "ok") advance();
      session.afterTick();
      draw(state);
    });
  });
}

class NetplayButtons {
  constructor(buttons) {
    this.buttons = buttons;
  }

  predictNext() {
    return this;
  }
}

export function netplayjs({ peers, delay }) {
  const listeners = [];
  peers.forEach(({ machine, game, poll, draw }, index) => {
    const other = 1 - index;
    const state = game.setup();
    const players = [0, 1].map((id) => new NetplayPlayer(id, id === index, id === 0));
    const post = wire(machine, peers[other].machine, delay, (data) => listeners[other](decode(data)));
    const send = (message) => post(encode(message));
    const netcode = new RollbackNetcode(
      index === 0,
      {
        tick: (inputs) => game.step(state, inputs.get(players[0]).buttons, inputs.get(players[1]).buttons),
        serialize() {
          const list = [];
          for (let i = 0; i < state.words.length; i++) list.push(state.words[i]);
          return list;
        },
        deserialize: (list) => state.words.set(list),
      },
      players,
      new Map(players.map((player) => [player, new NetplayButtons(0)])),
      NETPLAY_PREDICTED_FRAMES,
      undefined,
      TICK_MS,
      () => new NetplayButtons(poll()),
      (frame, { buttons }) => send({ type: "input", frame, input: buttons }),
      (frame, saved) => send({ type: "state", frame, state: saved }),
    );
    listeners[index] = ({ type, frame, input, state: saved, sent_time }) => {
      if (type === "input") netcode.onRemoteInput(frame, players[other], new NetplayButtons(input));
      else if (type === "state") netcode.onStateSync(frame, saved);
      else if (type === "ping-req") send({ type: "ping-resp", sent_time });
    };
    machine.every(NETPLAY_PING_MS, () => send({ type: "ping-req", sent_time: Date.now() }));
    current = { every: (ms, tick) => machine.every(ms, () => (tick(), draw(state))) };
    netcode.start();
  });
}
