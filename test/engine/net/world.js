// A sequencer, a simulated network and some peers, all on one virtual clock.
import { expect, onTestFinished } from "vitest";
import { createRandom } from "../../../dist/base/random.js";
import { Reader } from "../../../dist/engine/net/protocol/bytes.js";
import { COLORS, createGame, createLevel } from "../../../dist/index.js";
import { createMemoryNetwork, createSequencer, joinRoom } from "../../../dist/liquid/net/index.js";
import { createVirtualClock } from "../../../dist/liquid/pilot/index.js";
import { control, controlOf, KIND } from "./raw-peer.js";

export const ROOM = "test";
export const SEED = "world";

/** An open field. Teams come back when beaten, so the game outlasts any test. */
export function openLevel(width = 24, height = 16, rules = {}) {
  const floor = new Uint8Array(width * height).fill(1);
  return createLevel({ width, height, floor, rules: { "respawn-team": 1, ...rules } });
}

/** A level whose noisy terrain does not compress, so that it travels in many pieces. */
export function bulkyLevel(side = 400) {
  const random = createRandom("bulk");
  const medicine = Uint8Array.from({ length: side * side }, () => random.below(256));
  const floor = Uint8Array.from(medicine, (_, cell) => (cell % side < 16 && cell < 16 * side ? 1 : 0));
  return createLevel({ width: side, height: side, floor, terrain: { medicine } });
}

/** A peer's own clock: it has its own origin, may run fast or slow, and its timers can be frozen. */
function peerClock(base, rate, origin) {
  let thawsAt = 0;
  return {
    now: () => origin + base.now() * rate,
    hold: base.hold,
    freeze: (ms) => (thawsAt = base.now() + ms),
    setTimer(callback, delay) {
      const fire = () =>
        base.now() < thawsAt ? (cancel = base.setTimer(fire, thawsAt - base.now())) : callback();
      let cancel = base.setTimer(fire, delay / rate + 1e-6);
      return () => cancel();
    },
  };
}

export function createWorld({
  seed = 1,
  delay = 20,
  jitter = 5,
  limits,
  level = openLevel(),
  room = {},
} = {}) {
  const clock = createVirtualClock();
  const events = [];
  const sequencer = createSequencer({ clock, limits, onEvent: (event) => events.push(event) });
  const network = createMemoryNetwork({ clock, seed, delay, jitter });
  const random = createRandom(seed);
  const peers = [];
  onTestFinished(async () => {
    await Promise.all(peers.map(({ session }) => session?.close()));
    sequencer.close();
  });

  /** Lets time pass until a promise settles. */
  async function until(promise) {
    let settled = false;
    promise.catch(() => {}).then(() => (settled = true));
    await clock.advance(0);
    for (let waited = 0; !settled; waited += 5) {
      if (waited > 120_000) throw new Error("the promise never settled");
      await clock.advance(5);
    }
    return promise;
  }

  function watch(peer, session) {
    peer.session = session;
    session.on("sealed", (round, commands) => peer.sealed.set(round, commands));
    for (const name of ["desync", "healed", "resynced", "state", "ended"]) {
      session.on(name, (detail) => peer.heard[name].push(detail));
    }
    session.pilot.on("confirmed", (event) => peer.confirmed.push(event));
  }

  /** Moves the peer's cursors about, until it is stopped or its session ends. */
  function wander(peer, every) {
    const { session } = peer;
    const step = () => {
      if (session.state === "ended") return;
      const [x, y] = [random.below(session.level.width), random.below(session.level.height)];
      session.send(session.cursors().map((cursor) => ({ type: "set", cursor, x, y })));
      peer.stop = peer.clock.setTimer(step, every);
    };
    step();
  }

  /** Starts joining. `peer.joined` resolves to the peer. A player adds a cursor and moves it `every` ms. */
  function arrive({
    line: lineOptions,
    server = sequencer,
    rate = 1,
    every = 100,
    via,
    open = joinRoom,
    ...options
  } = {}) {
    const index = peers.length;
    const peer = {
      line: network.line(server, lineOptions),
      clock: peerClock(clock, rate, 1e6 * index),
      sealed: new Map(),
      confirmed: [],
      heard: { desync: [], healed: [], resynced: [], state: [], ended: [] },
      stop: () => {},
      /** Neither its timers run nor is anything read. */
      freeze(ms) {
        peer.clock.freeze(ms);
        peer.line.stall(ms, "down");
      },
    };
    peers.push(peer);
    const create = open === joinRoom ? { create: { level, seed: SEED, ...room } } : {};
    const settings = { room: ROOM, ...create, clock: peer.clock, threads: false, ...options };
    peer.joined = open(via ? via(peer.line) : peer.line, settings).then((session) => {
      watch(peer, session);
      if (session.role === "player" && every > 0) {
        if (session.cursors().length === 0) peer.cursor = session.addCursor(COLORS[index % COLORS.length]);
        wander(peer, every);
      }
      return peer;
    });
    return peer;
  }

  const join = (options) => until(arrive(options).joined);

  async function joinMany(count, options) {
    const joined = [await join(options)];
    const rest = Array.from({ length: count - 1 }, () => arrive(options).joined);
    return [...joined, ...(await until(Promise.all(rest)))];
  }

  /**
   * Checks that the peers keep up with the room and agree. Unless `replay` is false, their checksum must
   * also be that of a plain game fed the rounds that the first of them heard.
   */
  async function expectAgreement(group, { replay = true, alarms = 0 } = {}) {
    const round = group[0].session.room.round + 1;
    await clock.advance(500);
    expect(group.map(({ session }) => session.state)).toEqual(group.map(() => "playing"));
    const checksums = group.map(({ session }) => session.pilot.checksumsAt(round)?.checksum);
    expect(checksums[0]).toMatch(/^[0-9a-f]{16}$/);
    expect(checksums).toEqual(group.map(() => checksums[0]));
    expect(events.filter(({ type }) => type === "desync")).toHaveLength(alarms);
    if (!replay) return;
    const game = await createGame(level, { seed: SEED });
    while (game.round < round) game.advance(group[0].sealed.get(game.round));
    expect(checksums[0]).toBe(game.checksum());
  }

  const dropped = () =>
    events.filter(({ type }) => type === "dropped").map(({ node, code }) => ({ node, code }));
  const play = clock.advance;
  return {
    clock,
    sequencer,
    network,
    level,
    events,
    until,
    arrive,
    join,
    joinMany,
    play,
    expectAgreement,
    dropped,
  };
}

/** The sealed commands that a peer heard from one node, in order. */
export function commandsOf(peer, node) {
  return [...peer.sealed.values()].flat().filter((command) => command.node === node);
}

/** The messages in a batch, or else the one message. */
function unbatch(data) {
  if (data[0] !== KIND.batch) return [data];
  const reader = new Reader(data.subarray(1));
  const messages = [];
  while (!reader.done) messages.push(reader.counted(65_536));
  return messages;
}

/** For `via`: a peer that would rather come back by a snapshot than play what it missed, as a slow one would. */
export function bySnapshot(line) {
  const up = (data) =>
    controlOf(data)?.type === "want" ? control({ ...controlOf(data), replay: false }) : data;
  return tap(line, { up });
}

/** Wraps a connector so that each message, either way, first passes a function, which may change or drop it.
 * Batches are taken apart unless `whole`. */
export function tap(connector, { up = (data) => data, down = (data) => data, whole = false }) {
  return {
    connect() {
      const inner = connector.connect();
      return {
        close: () => inner.close(),
        get backlog() {
          return inner.backlog;
        },
        send(data) {
          for (const passed of (whole ? [data] : unbatch(data)).map(up)) if (passed) inner.send(passed);
        },
        listen: ({ message, close }) =>
          inner.listen({
            close,
            message(data) {
              const passed = down(data);
              if (passed) message(passed);
            },
          }),
      };
    },
  };
}
