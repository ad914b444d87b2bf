// Small games for the tests of the engine.
import { expect } from "vitest";
import { createRecorder, defineGame, startGame } from "../../../dist/engine/index.js";

export { fails } from "../net/game-world.js";

/** Units lose health at random, and by their players' actions. */
export const UNITS = {
  id: "units@1",
  roundsPerSecond: 50,
  setup: (setup) => ({ units: Array.from({ length: setup?.units ?? 4 }, () => ({ hp: 1000 })), x: 0 }),
  step(state, { players, random, emit }) {
    random.pick(state.units).hp--;
    for (const { id, input, actions } of players) {
      state.x += input ?? 0;
      for (const action of actions) {
        if (action === "fail") throw new RangeError("no such unit");
        emit({ by: id, action });
        state.units[0].hp -= 10;
      }
    }
  },
};
export const units = defineGame(UNITS);

/** The same game, with something more in each round. */
export const unitsWith = (more, members = {}) =>
  defineGame({ ...UNITS, ...members, step: (state, turn) => (UNITS.step(state, turn), more(state, turn)) });

export const join = (node) => ({ type: "join", node });
export const input = (node, value) => ({ type: "input", node, value });
export const action = (node, value) => ({ type: "action", node, value });

/** The replay of a script, which has the commands by round, and the checksum of every round. */
export async function recordMatch(game, { script = {}, rounds = 60, start, ...options } = {}) {
  const played = await startGame(game, start);
  const recorder = createRecorder(played, { checksumInterval: 10, keyframeInterval: 20, ...options });
  const checksums = [played.checksum()];
  while (played.round < rounds) {
    const commands = script[played.round] ?? [];
    played.advance(commands);
    recorder.record(commands);
    checksums.push(played.checksum());
  }
  const data = recorder.finish();
  played.dispose();
  return { data, checksums };
}

/** Memory of one number, whose `load` makes a new world. It notes every world, and any use after disposal. */
export function trackedMemory(more = {}) {
  const worlds = [];
  const abuses = [];
  const make = (count) => worlds[worlds.push({ count, disposed: 0 }) - 1];
  const live = (world) => (world.disposed > 0 && abuses.push(new Error("used after disposal")), world);
  const memory = {
    create: async () => make(0),
    save: (world) => new Uint8Array(Int32Array.of(live(world).count).buffer),
    load(world, bytes, trusted) {
      live(world);
      if (!trusted && bytes.length !== 4) throw new Error("not four bytes");
      return make(new Int32Array(bytes.slice().buffer)[0]);
    },
    dispose: (world) => void world.disposed++,
    ...more,
  };
  function expectAllDisposed() {
    expect(worlds.length).toBeGreaterThan(0);
    expect(worlds.filter(({ disposed }) => disposed !== 1)).toEqual([]);
    expect(abuses).toEqual([]);
  }
  return { memory, live, expectAllDisposed };
}
