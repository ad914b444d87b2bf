import { Worker } from "node:worker_threads";
import { describe, expect, it, onTestFinished } from "vitest";
import * as engine from "../../../dist/engine/index.js";
import { action, fails, input, join, trackedMemory, units, unitsWith } from "../game/helpers.js";
import { served } from "./game-worker.js";

const worker = () => new Worker(new URL("./game-worker.js", import.meta.url), { argv: ["serve"] });
const at = (round, command) => ({ ...command, round });

async function open(start, game, options) {
  const clock = engine.createVirtualClock();
  const opened = await start(game, { clock, ...options });
  const pilot = opened.pilot ?? opened;
  const heard = { confirmed: [], retracted: [], error: [] };
  for (const name of Object.keys(heard)) pilot.on(name, (detail) => heard[name].push(detail));
  onTestFinished(() => opened.close());
  return { clock, pilot, local: opened, heard };
}

describe("a pilot of a user's game", () => {
  async function playMatch(game, options) {
    const { clock, pilot, heard } = await open(engine.createPilot, game, { seed: 3, ...options });
    pilot.send([at(0, join("ann")), at(1, input("ann", 2))]);
    pilot.send(at(4, action("ann", "guess")), { verified: false });
    await clock.advance(200);
    pilot.send(at(3, action("ann", "truth")));
    pilot.commit(149);
    await clock.advance(2900);
    await pilot.idle();
    return { pilot, heard };
  }

  it("gives the same on worker threads as inline, and as a game played by hand", async () => {
    const game = await engine.startGame(served, { seed: 3 });
    const script = [[join("ann")], [input("ann", 2)], [], [action("ann", "truth")]];
    let checksum;
    while (game.round < 155) {
      game.advance(script[game.round]);
      if (game.round === 150) checksum = game.checksum();
    }
    for (const options of [{}, { worker, threads: true }]) {
      const { pilot, heard } = await playMatch(served, options);
      expect(pilot.threads).toBe("worker" in options);
      expect(heard).toEqual({
        confirmed: [{ action: "truth", sum: 1 }],
        retracted: [{ action: "guess", sum: 1 }],
        error: [],
      });
      expect(pilot.checksumsAt(150).checksum).toBe(checksum);
      expect(pilot.draft()).toMatchObject({ round: 155, state: game.state, parts: { sum: 1 } });
      expect((await pilot.copy("draft")).checksum()).toBe(game.checksum());
      expect((await engine.loadSnapshot(served, await pilot.snapshot())).checksum()).toBe(checksum);
    }
  });

  it("refuses a worker that serves another game", async () => {
    await expect(engine.createPilot(units, { worker, threads: true })).rejects.toMatchObject(
      fails("worker-failed", "served@1"),
    );
  });

  it.each([{}, { worker, threads: true }])(
    "outlives a failing guess, but not a failing round (%#)",
    async (options) => {
      const { clock, pilot, heard } = await open(engine.createPilot, served, options);
      pilot.send(at(0, join("ann")));
      pilot.send(at(5, action("ann", "fail")), { verified: false });
      await clock.advance(200);
      pilot.commit(7);
      await pilot.idle();
      expect([heard.error, pilot.draft().round]).toEqual([[], 10]);
      const failed = new Promise((resolve) => pilot.on("error", resolve));
      pilot.send(at(9, action("ann", "fail")));
      pilot.commit(12);
      const error = await failed;
      expect(error).toBeInstanceOf(engine.GameError);
      expect(error).toMatchObject({
        ...fails("game-failed", "asked to fail"),
        round: 9,
        cause: { name: "RangeError" },
      });
      expect((await engine.verifyReplay(served, error.replay)).failure.message).toBe(error.message);
      expect(() => pilot.commit(13)).toThrow(error);
    },
  );

  it.each([{}, { view: ({ count }) => count }])("disposes of every world exactly once (%#)", async (more) => {
    const { memory, live, expectAllDisposed } = trackedMemory(more);
    const game = unitsWith((_, { parts }) => live(parts.sum).count++, { parts: { sum: memory } });
    const { pilot } = await playMatch(game);
    const { sum } = pilot.frame().current.parts;
    expect(more.view ? sum : live(sum).count).toBe(155);
    const copy = await pilot.copy(20);
    pilot.restore(await pilot.snapshot(30));
    pilot.restore(copy);
    copy.dispose();
    const unfinished = pilot.snapshot().catch(() => {});
    await Promise.all([pilot.close(), pilot.close(), unfinished]);
    await expect(engine.createPilot(game, { worker, threads: true })).rejects.toMatchObject(
      fails("worker-failed"),
    );
    await expect(engine.playLocal(game, { players: [""] })).rejects.toMatchObject(fails("bad-command"));
    expectAllDisposed();
  });
});

describe("playLocal", () => {
  it("plays by the clock, with held inputs and ordered actions, on threads too", async () => {
    const checksums = [];
    for (const options of [{}, { worker }]) {
      const { clock, local, pilot, heard } = await open(engine.playLocal, served, {
        players: ["a", "b"],
        ...options,
      });
      local.setInput(1, "b");
      for (const value of ["x", "x", "y"]) local.send(value);
      local.leave("a");
      await clock.advance(1001);
      expect(heard.confirmed.map((event) => event.action)).toEqual(["x", "x", "y"]);
      expect(pilot.draft()).toMatchObject({ round: 50, players: [{ id: "b", input: 1 }] });
      checksums.push(pilot.checksumsAt(50).checksum);
    }
    expect(checksums[1]).toBe(checksums[0]);
  });

  it("draws evenly at 144 Hz from a game of 30", async () => {
    const { clock, local, pilot } = await open(
      engine.playLocal,
      unitsWith(() => {}, { roundsPerSecond: 30 }),
    );
    local.setInput(1);
    const positions = [];
    for (let frame = 0; frame < 144; frame++) {
      await clock.advance(1000 / 144);
      const { previous, current, fraction } = pilot.frame();
      positions.push(previous.state.x + (current.state.x - previous.state.x) * fraction);
    }
    for (let frame = 10; frame < 144; frame++)
      expect(positions[frame] - positions[frame - 1]).toBeCloseTo(30 / 144, 6);
  });

  it("stands still in a pause, however many inputs come", async () => {
    const { clock, local, pilot } = await open(engine.playLocal, units);
    await clock.advance(201);
    local.pause();
    for (let value = 1; value <= 5000; value++) local.setInput(value);
    await clock.advance(5000);
    expect([local.paused, pilot.draft().round]).toEqual([true, 10]);
    local.resume();
    await clock.advance(41);
    expect(pilot.draft()).toMatchObject({ round: 12, state: { x: 10_000 } });
  });

  it("slows down with a game that cannot keep pace, rather than answer ever later", async () => {
    let [now, tick] = [0, undefined];
    const clock = { now: () => now, setTimer: (callback) => ((tick = callback), () => {}) };
    const { pilot } = await open(engine.playLocal, units, { clock });
    // Nothing is computed until this test waits.
    for (; now < 10_000; now += 20) tick();
    expect(pilot.status().referenceBehind).toBeLessThan(20);
  });

  it("goes on from a snapshot with its players", async () => {
    const game = await engine.startGame(units);
    game.advance([join("ann")]);
    const { clock, local, pilot } = await open(engine.playLocal, units, {
      snapshot: engine.saveSnapshot(game),
    });
    local.setInput(2);
    await clock.advance(41);
    expect(pilot.draft()).toMatchObject({ round: 3, state: { x: 4 }, players: [{ id: "ann" }] });
  });

  it("refuses a stranger and a bad value, and stops at a step that throws", async () => {
    const { clock, local, heard } = await open(engine.playLocal, units);
    expect(() => local.setInput(1, "nobody")).toThrow(expect.objectContaining(fails("not-a-player")));
    expect(() => local.setInput("x".repeat(600))).toThrow(expect.objectContaining(fails("too-large")));
    local.setInput(1);
    local.send("fail");
    await clock.advance(1000);
    expect(heard.error).toMatchObject([{ code: "game-failed", round: 0, replay: expect.any(Uint8Array) }]);
    expect(() => local.setInput(1)).toThrow("no such unit");
  });
});
