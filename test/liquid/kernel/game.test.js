import { describe, expect, test } from "vitest";
import { createRandom } from "../../../dist/base/random.js";
import { COLORS, createGame, createLevel, RULES, WEAPONS } from "../../../dist/index.js";
import {
  maxStateLength,
  namedFields,
  restoreState,
  sectionRanges,
  stateBytes,
} from "../../../dist/liquid/kernel/internal.js";
import { fieldOf, restoreTrustedState } from "../../../dist/liquid/kernel/internal.js";
import {
  BACKENDS,
  fire,
  forAllColors,
  ofType,
  openLevel,
  play,
  range,
  set,
  stage,
  start,
} from "./support.js";

const withCode = (code) => expect.objectContaining({ code });

/** A battle on a small level, some rounds after every team has fired `weapon`. */
async function battle(weapon, colors = ["red", "green", "blue"], options) {
  const rules = { ...forAllColors("weapon-id", WEAPONS.indexOf(weapon)), "weapon-charge-delay": 1 };
  const game = await start(openLevel(14, 9, { ...rules, "rounds-per-sec": 4 }), colors, options);
  play(
    game,
    8,
    colors.map((color) => set(color, 7, 4)),
  );
  expect(ofType(play(game, 2, [fire(game, "red")]), "fired")).toHaveLength(1);
  return game;
}

describe("createGame", () => {
  test("starts empty, on WebAssembly", async () => {
    const game = await createGame(openLevel(3, 3));
    expect(game).toMatchObject({ backend: "wasm", round: 0, over: false, winner: null, roundsLeft: 45_000 });
    expect([game.nodes(), game.cursors(), game.teams(), game.history()]).toEqual([[], [], [], []]);
  });

  test.each([[{}], [undefined], [openLevel(3, 3), { seed: NaN }], [openLevel(3, 3), { backend: "gpu" }]])(
    "refuses bad arguments (%#)",
    async (level, options) => {
      await expect(createGame(level, options)).rejects.toEqual(withCode("bad-argument"));
    },
  );
});

describe("reading", () => {
  test("gives who is on a cell and its health, and treats cells off the map as walls", async () => {
    const game = await stage(["R.#", "..g"], { red: [0, 0], green: [2, 0] });
    const read = (...cell) => [game.teamAt(...cell), game.healthAt(...cell)];
    expect([read(0, 0), read(2, 0, 1)]).toEqual([
      ["red", 10_000],
      ["green", 1000],
    ]);
    for (const cell of [
      [1, 0],
      [2, 0],
      [-1, 0],
      [3, 0],
      [0, 1],
      [0, 0, 2],
    ])
      expect(read(...cell)).toEqual([null, 0]);
  });

  test("knows no way on a wall or for an absent team, and no step on the cursor", async () => {
    const game = await stage("R.#", { red: [1, 0] });
    expect([game.directionAt("red", 2, 0), game.directionAt("blue", 0, 0)]).toEqual([null, null]);
    expect(game.directionAt("red", 1, 0)).toEqual({ dx: 0, dy: 0, dz: 0 });
  });

  test("refuses a fraction of a cell and an unknown colour", async () => {
    const game = await stage("R.", { red: [1, 0] });
    expect(() => game.teamAt(0.5, 0)).toThrow(withCode("bad-argument"));
    expect(() => game.directionAt("gren", 0, 0)).toThrow(/did you mean "green"/);
  });
});

describe.each(BACKENDS)("on the %s backend", (backend) => {
  test("the checksum covers the seed, the floor, the terrain and every rule", async () => {
    const base = openLevel(4, 3);
    const levels = [
      base,
      openLevel(3, 4),
      createLevel({ ...base, floor: base.floor.with(5, 0) }),
      ...["glue", "boost", "danger", "medicine", "oneWay"].map((kind) =>
        createLevel({ ...base, terrain: { [kind]: new Uint8Array(12).with(3, 1) } }),
      ),
      ...Object.entries(RULES).map(([key, { min, max }]) =>
        openLevel(4, 3, { [key]: base.rules[key] === min ? max : min }),
      ),
    ];
    const games = await Promise.all(levels.map((level) => createGame(level, { backend })));
    games.push(await createGame(base, { backend, seed: 1 }));
    expect(new Set(games.map((game) => game.checksum())).size).toBe(games.length);
    expect(games[0].checksum()).toMatch(/^[0-9a-f]{16}$/);
  });

  test("a changed byte anywhere in the state changes the checksum, and that of its section only", async () => {
    const game = await battle("rewind", undefined, { backend });
    const [bytes, sections] = [stateBytes(game).slice(), game.sectionChecksums()];
    for (const [name, { start: from, end }] of Object.entries(sectionRanges(game))) {
      for (const at of [from, (from + end) >> 1, end - 1]) {
        const twin = game.clone();
        restoreTrustedState(twin, bytes.with(at, bytes[at] ^ 1));
        const changed = Object.entries(twin.sectionChecksums()).filter(
          ([key, hash]) => hash !== sections[key],
        );
        expect(changed.map(([key]) => key)).toEqual([name]);
        expect(twin.checksum()).not.toBe(game.checksum());
      }
    }
  });

  test("a clone is independent, and copyFrom takes an equal level's game but no other's", async () => {
    const game = await battle("rewind", undefined, { backend });
    const before = game.checksum();
    const twin = game.clone();
    play(twin, 20);
    game.copyFrom(game);
    expect([game.checksum(), twin.backend]).toEqual([before, backend]);
    const copy = await createGame(structuredClone(game.level), { backend });
    copy.copyFrom(game);
    play(copy, 20);
    expect(copy.checksum()).toBe(twin.checksum());
    const stranger = await createGame(openLevel(14, 9));
    expect(() => game.copyFrom(stranger)).toThrow(withCode("wrong-level"));
    expect(() => game.copyFrom({})).toThrow(withCode("bad-argument"));
    expect(game.checksum()).toBe(before);
  });
});

describe("a stranger's state", () => {
  /** The state with one named word of the header or the teams changed. */
  function withWord(game, name, value) {
    const { header, teams } = namedFields(game);
    const words = new Int32Array(stateBytes(game).slice().buffer);
    return new Uint8Array(words.with(Object.keys({ ...header, ...teams }).indexOf(name), value).buffer);
  }

  function expectRefused(game, bytes, cause) {
    const before = game.checksum();
    const message = expect.stringContaining(cause);
    expect(() => restoreState(game, bytes)).toThrow(expect.objectContaining({ code: "bad-state", message }));
    expect(game.checksum()).toBe(before);
  }

  test.each([
    ["round", -1, "round"],
    ["winner", 1, "winner"],
    ["groups", 2, "bytes"],
    ["cursorCount", 27, "cursorCount"],
    ["cursors[1].id", 0, "cursors[1].id"],
    ["cursors[0].x", 14, "cursors[0].x"],
    ["cursors[0].node", 1, "cursors[0].node"],
    ["red.status", 4, "respawn-team"],
    ["red.lane", 1, "share a gradient"],
    ["red.fighters", 1, "fighters on the field"],
    ["red.effect", 5, "running weapon"],
    ["green.effectRounds", 1, "green.effectRounds"],
    ["pink.frags", 1, "pink.frags"],
    ["history[0].red", -1, "history[0].red"],
    ["history[100].red", 1, "history[100].red"],
  ])("is refused with %s at %i", async (name, value, cause) => {
    const game = await battle("rewind");
    expectRefused(game, withWord(game, name, value), cause);
  });

  test("is refused with a fighter in the border, a wall on the floor or the wrong length", async () => {
    const game = await battle("berzerk");
    const bytes = stateBytes(game).slice();
    const first = sectionRanges(game).cells.start;
    expectRefused(game, bytes.with(first, 0x31), "must be a wall");
    expectRefused(
      game,
      bytes.with(first + fieldOf(game).origin, bytes[first]),
      "neither a fighter nor nothing",
    );
    for (const length of [0, bytes.length - 1, bytes.length - 4])
      expectRefused(game, bytes.slice(0, length), "bytes");
    expectRefused(game, new Uint8Array(maxStateLength(game.level) + 4), "bytes");
  });

  test.each(["rewind", "disappear", "control"])(
    "damaged during %s is refused or plays on soundly",
    async (weapon) => {
      const game = await battle(weapon, COLORS.slice(0, 5));
      const sound = stateBytes(game).slice();
      const { header, teams } = sectionRanges(game);
      const [plain, wasm] = await Promise.all(
        ["js", "wasm"].map((backend) => createGame(game.level, { backend })),
      );
      const random = createRandom(weapon);
      const outcomes = range(400).map((attempt) => {
        const words = new Int32Array(sound.slice().buffer);
        const at = [
          random.below(72),
          header.end / 4 + random.below(40),
          teams.end / 4 + random.below(words.length - teams.end / 4),
        ];
        const index = at[attempt % 3];
        words[index] = [words[index] + 1, words[index] - 1, random.below(24), random.below(2 ** 32)][
          attempt % 4
        ];
        try {
          restoreState(plain, new Uint8Array(words.buffer));
        } catch (error) {
          return error.code;
        }
        wasm.copyFrom(plain);
        for (const one of [plain, wasm]) play(one, 14);
        expect(wasm.checksum()).toBe(plain.checksum());
        restoreState(wasm, stateBytes(plain).slice());
        return "played";
      });
      expect(new Set(outcomes)).toEqual(new Set(["bad-state", "played"]));
    },
  );
});
