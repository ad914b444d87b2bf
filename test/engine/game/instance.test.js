import { describe, expect, it } from "vitest";
import * as engine from "../../../dist/engine/index.js";
import { action, fails, input, join, trackedMemory, UNITS, units, unitsWith } from "./helpers.js";

const { defineGame, defineMemoryGame, loadSnapshot, saveSnapshot, startGame } = engine;
const leave = (node) => ({ type: "leave", node });
const nest = (depth) => (depth === 0 ? 0 : [nest(depth - 1)]);
const refusal = (code, text) => expect.objectContaining(fails(code, text));

describe("defineGame", () => {
  it.each([
    [{ id: "" }, "id"],
    [{ id: "liquid-war" }, "id"],
    [{ roundsPerSecond: 0 }, "roundsPerSecond"],
    [{ step: undefined }, "step must be a function"],
    [{ stepp() {} }, 'did you mean "step"'],
    [{ inputCodec: { encode() {} } }, "inputCodec.decode"],
    [{ parts: { body: { create() {} } } }, "parts.body.save"],
    [{ parts: { state: trackedMemory().memory } }, 'cannot be named "state"'],
  ])("refuses %j", (change, text) => {
    expect(() => defineGame({ ...UNITS, ...change })).toThrow(refusal("bad-argument", text));
  });
});

describe("a game played by hand", () => {
  const telling = unitsWith((_, { players, joined, left, emit }) => emit({ players, joined, left }));

  it("holds inputs, plays actions once and in order, and tells who came and went", async () => {
    const game = await startGame(telling);
    const turn = (commands) => game.advance(commands).at(-1);
    expect(
      turn([
        action("ann", 1),
        input("ann", 5),
        action("ann", 1),
        action("ann", 0),
        join("ann"),
        input("cy", 1),
      ]),
    ).toEqual({
      players: [{ id: "ann", name: "", data: undefined, input: 5, actions: [1, 1, 0] }],
      joined: ["ann"],
      left: [],
    });
    expect(turn([join("bob"), leave("bob")])).toMatchObject({
      players: [{ input: 5, actions: [] }],
      joined: [],
      left: [],
    });
    expect(turn([leave("ann")])).toEqual({ players: [], joined: [], left: ["ann"] });
  });

  it("shares nothing with its inputs, its set-up or another game", async () => {
    const first = { kept: [] };
    const step = (state, { players }) => (state.kept.push(players[0].input), players[0].input.n++);
    const keeping = defineGame({ ...UNITS, setup: () => first, step });
    const [game, value] = [await startGame(keeping), { n: 1 }];
    game.advance([join("ann"), input("ann", value)]);
    game.advance();
    expect([game.state.kept, value, first]).toEqual([[{ n: 2 }, { n: 2 }], { n: 1 }, { kept: [] }]);
    expect(game.checksum()).toMatch(/^[0-9a-f]{16}$/);
  });

  it.each([
    [{ f() {} }, "bad-command", "f is a function"],
    ["x".repeat(600), "too-large", "512 bytes"],
    [new Uint8Array(1e6), "too-large", "512 bytes"],
    [nest(199), "bad-command", "over 32 levels"],
    [13, "bad-command", "checkInput refuses"],
  ])("refuses an input, and is unchanged (%#)", async (value, code, text) => {
    const game = await startGame(defineGame({ ...UNITS, checkInput: (given) => given !== 13 }));
    const before = game.checksum();
    expect(() => game.advance([join("ann"), input("ann", value)])).toThrow(refusal(code, text));
    expect(game.checksum()).toBe(before);
  });

  it("ends once, and then counts rounds without playing them", async () => {
    const game = await startGame(unitsWith((_, { end }) => (end({ winners: ["ann"] }), end())));
    game.advance();
    const state = structuredClone(game.state);
    game.advance();
    expect(game).toMatchObject({ round: 2, state, outcome: { round: 0, winners: ["ann"] } });
  });

  it.each([
    [() => Promise.resolve(), "must not be async"],
    [(_, { emit }) => emit({ at: new Date(0) }), 'at is an instance of "Date"'],
    [(_, { end }) => end({ details: new Map() }), "must be JSON"],
    [
      () => {
        throw Object.create(null);
      },
      "an object",
    ],
  ])("names the round and cause of a failure (%#)", async (more, text) => {
    const game = await startGame(unitsWith(more));
    expect(() => game.advance()).toThrow(
      expect.objectContaining({ ...fails("game-failed", text), round: 0 }),
    );
  });

  it("goes on from a snapshot as if it had not stopped, but not from another game's", async () => {
    const game = await startGame(units, { seed: 7, setup: { units: 9 } });
    game.advance([join("ann"), input("ann", 2)]);
    const bytes = saveSnapshot(game);
    const copy = await loadSnapshot(units, engine.toHexa(bytes));
    for (let round = 0; round < 20; round++) for (const each of [game, copy]) each.advance();
    expect([copy.state, copy.checksum()]).toEqual([game.state, game.checksum()]);
    await expect(loadSnapshot(defineGame({ ...UNITS, id: "b" }), bytes)).rejects.toMatchObject(
      fails("wrong-game"),
    );
    const picky = defineGame({ ...UNITS, checkInput: () => false });
    await expect(loadSnapshot(picky, bytes)).rejects.toMatchObject(fails("bad-state", "checkInput"));
  });
});

describe("memory of a game's own", () => {
  const basics = { id: "count@1", roundsPerSecond: 50 };

  it("is saved and loaded with the state, and disposed of once", async () => {
    const { memory, live, expectAllDisposed } = trackedMemory();
    const counting = defineMemoryGame({
      ...basics,
      ...memory,
      step: (world) => void (live(world).count += 3),
    });
    const game = await startGame(counting);
    game.advance();
    const copy = await loadSnapshot(counting, saveSnapshot(game));
    expect([copy.state.count, copy.checksum()]).toEqual([3, game.checksum()]);
    copy.advance();
    expect(copy.checksum()).not.toBe(game.checksum());
    for (const each of [game, copy, game]) each.dispose();
    expect(() => game.advance()).toThrow(refusal("closed", "disposed"));
    expect(() => saveSnapshot(game)).toThrow(refusal("closed", "disposed"));
    expectAllDisposed();
  });

  it("is disposed of when a later part fails to start, or a stranger's bytes are refused", async () => {
    const { memory, expectAllDisposed } = trackedMemory();
    const broken = { ...memory, create: () => Promise.reject(new Error("no memory")) };
    await expect(startGame(defineGame({ ...UNITS, parts: { a: memory, b: broken } }))).rejects.toThrow(
      "no memory",
    );
    const forger = await startGame(
      defineGame({ ...UNITS, parts: { a: { ...memory, save: () => new Uint8Array(3) } } }),
    );
    const loading = loadSnapshot(defineGame({ ...UNITS, parts: { a: memory } }), saveSnapshot(forger));
    await expect(loading).rejects.toMatchObject(fails("bad-state", "not four bytes"));
    forger.dispose();
    expectAllDisposed();
  });
});
