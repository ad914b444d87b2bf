// A small game of a user's, and a world of peers that play it.
import { expect, onTestFinished } from "vitest";
import * as engine from "../../../dist/engine/index.js";

export const TAG = {
  id: "tag@1",
  roundsPerSecond: 60,
  setup: (setup) => ({ at: new Map(), shots: 0, goal: setup?.goal ?? Infinity, log: [] }),
  step(state, { players, joined, left, random, emit, end, round }) {
    for (const id of joined) state.at.set(id, random.int(100));
    for (const id of left) state.at.delete(id);
    if (joined.length > 0) state.log.push([round, joined.length]);
    for (const { id, input, actions } of players) {
      state.at.set(id, state.at.get(id) + (input?.dx ?? 0));
      for (const action of actions) {
        emit({ type: "shot", by: id, number: ++state.shots, action });
        if (state.shots === state.goal) end({ winners: [id], details: { shots: state.shots } });
      }
    }
  },
};
export const tag = engine.defineGame(TAG);

const HEARD = [
  "state",
  "desync",
  "healed",
  "resynced",
  "ended",
  "match",
  "result",
  "restarted",
  "chat",
  "missed",
  "behind",
];

export const fails = (code, text = "") => ({
  name: "LockstepError",
  code,
  message: expect.stringContaining(text),
});

/** `api` and `base` make it a world of another game. */
export function gameWorld({
  clock = engine.createVirtualClock(),
  delay = 20,
  room = {},
  sequencer: options,
  api = engine,
  base = { game: tag },
} = {}) {
  const [events, results, peers] = [[], [], []];
  const hooks = { onEvent: (event) => events.push(event), onResult: (result) => results.push(result) };
  const sequencer = engine.createSequencer({ clock, ...hooks, ...options });
  const network = engine.createMemoryNetwork({ clock, seed: 1, delay });
  onTestFinished(async () => {
    await Promise.all(peers.map((peer) => peer.close()));
    sequencer.close();
  });

  /** Lets time pass until a promise settles. */
  async function until(promise) {
    let settled = false;
    promise.catch(() => {}).then(() => (settled = true));
    await clock.advance(0);
    for (let waited = 0; !settled; waited += 10) {
      if (waited > 120_000) throw new Error("the promise never settled");
      await clock.advance(10);
    }
    return promise;
  }

  /** Starts joining. The session gets `line`, `heard` by event, and the `confirmed` events. */
  function arrive({ line: lineOptions, via = (line) => line, open = api.joinRoom, ...rest } = {}) {
    const line = network.line(sequencer, lineOptions);
    const where = open === api.joinRoom ? { room: "r" } : {};
    const given = { ...base, ...where, create: { seed: 1, ...room }, clock, threads: false, ...rest };
    return open(via(line), given).then((session) => {
      const heard = Object.fromEntries(HEARD.map((name) => [name, []]));
      const confirmed = [];
      for (const name of HEARD) session.on(name, (detail) => heard[name].push(detail));
      session.pilot.on("confirmed", (event) => confirmed.push(event));
      peers.push(session);
      return Object.assign(session, { line, heard, confirmed });
    });
  }

  const join = (given) => until(arrive(given));

  async function joinMany(count, given) {
    const joined = [];
    while (joined.length < count) joined.push(await join(given));
    await clock.advance(200);
    return joined;
  }

  /** Checks that the peers go on, and agree. */
  async function expectAgreement(group) {
    const round = Math.max(...group.map((peer) => peer.room.round)) + 1;
    await clock.advance(600);
    const checksums = group.map(({ pilot }) => pilot.checksumsAt(round)?.checksum);
    expect(checksums[0]).toMatch(/^[0-9a-f]{16}$/);
    expect(checksums).toEqual(group.map(() => checksums[0]));
  }

  return {
    clock,
    sequencer,
    network,
    events,
    results,
    until,
    arrive,
    join,
    joinMany,
    expectAgreement,
    play: clock.advance,
  };
}

/** Alters a peer's reference behind its session's back, and returns the first round that will differ. */
export async function corrupt(session, change = (state) => (state.shots += 1000)) {
  const game = await session.pilot.copy();
  change(game.state);
  return session.pilot.resync(game) + 1;
}
