import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { defineGame, DesyncError, startGame, syncTest, verifyReplay } from "../../../dist/engine/index.js";
import { action, fails, input, join, trackedMemory, units, unitsWith } from "../game/helpers.js";
import { tag, TAG } from "../net/game-world.js";

const failureOf = (testing) =>
  testing.then(
    () => expect.unreachable(),
    (error) => error,
  );

describe("syncTest of a user's game", () => {
  it("has players come and go when given nothing, and takes the game either way", async () => {
    const game = unitsWith((_, { joined, left, emit }) => {
      for (const id of joined) emit(`+${id}`);
      for (const id of left) emit(`-${id}`);
    });
    const result = await syncTest(game);
    expect(result).toMatchObject({ rounds: 100, rollbacks: 13 });
    expect(result.events).toEqual(expect.arrayContaining(["+1", "+2", "+3", "-3"]));
    expect(await syncTest({ game })).toEqual(result);
    expect((await syncTest({ game, seed: 1 })).checksum).not.toBe(result.checksum);
  });

  it("reaches the checksum of a plain run, from a script or from a function", async () => {
    const script = [[join("ann")], [input("ann", 3), action("ann", "x"), action("ann", "y")]];
    const game = await startGame(units, { seed: 5, setup: { units: 2 } });
    while (game.round < 30) game.advance(script[game.round]);
    const options = { seed: 5, setup: { units: 2 }, rounds: 30, rollback: 4 };
    const events = ["x", "y"].map((value) => ({ by: "ann", action: value }));
    const expected = { rounds: 30, rollbacks: 8, checksum: game.checksum(), events };
    const commands = script.flatMap((list, round) => list.map((command) => ({ ...command, round })));
    expect(await syncTest(units, { ...options, commands })).toEqual(expected);
    expect(await syncTest(units, { ...options, commands: ({ round }) => script[round] ?? [] })).toEqual(
      expected,
    );
  });

  it("names the first round and the path of state that is kept outside", async () => {
    let calls = 0;
    const game = unitsWith((state, { round }) => round === 20 && (state.units[3].hp = 40 + calls++));
    const error = await failureOf(syncTest(game));
    expect(error).toBeInstanceOf(DesyncError);
    expect(error).toMatchObject({
      ...fails("desync", "round 21"),
      round: 21,
      differences: ["units[3].hp: 40 / 42"],
    });
    calls = 0;
    expect((await failureOf(syncTest(game, { commands: error.commands }))).message).toBe(error.message);
  });

  it("notices events and first states that differ", async () => {
    let count = 0;
    const { differences } = await failureOf(syncTest(unitsWith((_, { emit }) => emit({ id: count++ }))));
    expect(differences).toEqual(["events[0].id: 0 / 16"]);
    const counting = defineGame({ ...TAG, setup: () => ({ ...TAG.setup(), id: count++ }) });
    expect(await failureOf(syncTest(counting))).toMatchObject({
      round: 0,
      message: expect.stringContaining("\nid: "),
    });
  });

  it("runs under the guard unless told not to, and gives a replay of a failure", async () => {
    const game = unitsWith((_, { round }) => round === 12 && Math.sin(1));
    const error = await failureOf(syncTest(game));
    expect(error).toMatchObject({ ...fails("nondeterministic", "Math.sin"), round: 12 });
    expect((await verifyReplay(game, error.replay)).failure).toMatchObject({
      round: 12,
      code: "nondeterministic",
    });
    expect(await syncTest(game, { strict: false })).toMatchObject({ rounds: 100 });
  });

  it.each([
    ["save and load", { save: () => new Uint8Array(4) }],
    ["a loaded snapshot", { packing: { pack: () => new Uint8Array(), unpack() {} } }],
  ])("finds a part that loses something through %s", async (way, fault) => {
    const readers = { view: ({ count }) => ({ count }), checksums: ({ count }) => ({ count }) };
    const { memory, expectAllDisposed } = trackedMemory({ ...readers, ...fault });
    const game = unitsWith((_, { parts }) => parts.sum.count++, { parts: { sum: memory } });
    const error = await failureOf(syncTest(game));
    expect(error.message).toMatch(/\nsum\.count: 8 \/ 0\n/);
    if (fault.packing) expect(error.message).toContain(way);
    expectAllDisposed();
  });

  it("plays lists of values, and leaves out those that the game refuses", async () => {
    const game = defineGame({ ...TAG, checkAction: (value) => value !== "bad" });
    const { events } = await syncTest(game, { inputs: [{ dx: 1 }], actions: ["good", "bad"], players: 5 });
    expect(new Set(events.map((event) => event.action))).toEqual(new Set(["good"]));
    expect(new Set(events.map(({ by }) => by)).size).toBe(5);
    await expect(syncTest(game, { actions: ["bad"] })).rejects.toMatchObject(
      fails("bad-command", "none of the actions"),
    );
  });

  it("makes up inputs and actions with fast-check, and shrinks a failure", async () => {
    const options = { fc, rounds: 24, runs: 10, inputs: fc.record({ dx: fc.nat(99) }), actions: fc.nat(99) };
    expect((await syncTest(tag, options)).rounds).toBe(24);
    let outside = 0;
    const step = (state, turn) =>
      turn.players.some(({ input }) => input?.dx >= 50) && (state.shots = ++outside);
    const error = await failureOf(syncTest(defineGame({ ...TAG, step }), options));
    expect(error.commands.filter(({ type }) => type !== "join")).toMatchObject([
      { round: 0, node: "1", value: { dx: 50 } },
    ]);
    expect(error.message).toMatch(
      /^round 1 .*\nshots: .*\nThe smallest match[^]*round 0, "1": input {"dx":50}$/,
    );
  });

  it.each([
    [{ round: 5 }, "unknown option"],
    [{ rollback: 0 }, "rollback"],
    [{ inputs: fc.nat() }, "pass the module"],
    [{ inputs: [] }, "an empty list"],
    [{ commands: [], inputs: [1] }, "inputs is for a match that is made up"],
    [{ runs: 5 }, "fc must be the module"],
  ])("refuses bad options (%#)", async (options, text) => {
    await expect(syncTest(tag, options)).rejects.toMatchObject(fails("bad-argument", text));
  });
});
