import { describe, expect, test } from "vitest";
import { createGame, formatCommand, parseCommand, parseScript } from "../../../dist/index.js";
import { add, NODE, openLevel, OTHER_NODE, register, remove, set, start } from "./support.js";

const fault = (code, message) => expect.objectContaining({ code, message: expect.stringContaining(message) });

describe("command text", () => {
  test.each([
    ["NOP", { type: "nop" }],
    ["REGISTER", { type: "register" }],
    ["ADD 10ab LIGHTBLUE", { type: "add", cursor: "10ab", color: "lightblue" }],
    ["SET 1001 -180 140 0 1", { type: "set", cursor: "1001", x: -180, y: 140, fire: false, fire2: true }],
    ["REMOVE 1001", { type: "remove", cursor: "1001" }],
    ["UNREGISTER", { type: "unregister" }],
    ["SEED Some Text", { type: "seed", data: "Some Text" }],
    ["DUMP 00ff", { type: "dump", data: "00ff" }],
  ])("%s is read and written", (text, action) => {
    const command = { round: 12, node: NODE, ...action };
    expect(parseCommand(`12 ${NODE} ${text}`)).toEqual(command);
    expect(formatCommand(command)).toBe(`12 ${NODE} ${text}`);
  });

  test("case, blanks and spellings of a number do not matter", () => {
    const command = parseCommand(" 007\t ABCDEF0123456789   sEt 10AB +05 -0 1 0 \r");
    expect(formatCommand(command)).toBe("7 abcdef0123456789 SET 10ab 5 0 1 0");
  });

  test.each([10_000_000_000, 2n ** 63n])("seq0 %s is round 0", (seq0) => {
    const text = `${BigInt(seq0) + 3n} ${NODE} NOP`;
    expect(parseCommand(text, { seq0 }).round).toBe(3);
    expect(formatCommand(parseCommand(text, { seq0 }), { seq0 })).toBe(text);
  });

  test.each([-1, 1.5, "5"])("seq0 %j is refused", (seq0) => {
    expect(() => parseScript("", { seq0 })).toThrow(fault("bad-argument", "seq0"));
  });

  test.each([
    ["", 'expected "<seq> <node> <VERB>'],
    [`x ${NODE} NOP`, 'seq must be a whole number, not "x"'],
    [`-1 ${NODE} NOP`, "before the first round"],
    [`10000000000 ${NODE} NOP`, "set seq0"],
    ["1 1001 NOP", "a node id must be 16 hex digits"],
    [`1 ${NODE} REGISTR`, 'did you mean "register"?'],
    [`1 ${NODE} constructor`, "unknown command"],
    [`1 ${NODE} NOP now`, "NOP takes no arguments"],
    [`1 ${NODE} ADD 1001`, "ADD takes <cursor> <color>"],
    [`1 ${NODE} ADD 100g red`, "a cursor id must be 4 hex digits"],
    [`1 ${NODE} ADD 1001 gren`, 'did you mean "green"?'],
    [`1 ${NODE} SET 1001 1.5 2 0 0`, "x must be a whole number"],
    [`1 ${NODE} SET 1001 1 2147483648 0 0`, "y must be a whole number"],
    [`1 ${NODE} SET 1001 1 2 0 2`, "fire2 must be 0 or 1"],
    [`1 ${NODE} SET 1001 1 2 0 0 0`, "SET takes"],
    [`1 ${NODE} SEED é`, "printable ASCII"],
    [`1 ${NODE} DUMP xyz`, "hex digits"],
    [`1 ${NODE} \x1b[2J`, "\\u001b[2j"],
  ])("%j is refused with its cause", (text, message) => {
    expect(() => parseCommand(text)).toThrow(fault("bad-command", message));
  });

  test("a script skips blanks and comments, with any line ending", () => {
    const script = `\ufeff# opening\r\n\n5 ${NODE} NOP # idle\r6 ${NODE} NOP\n`;
    expect(parseScript(script).map(({ round }) => round)).toEqual([5, 6]);
    expect(() => parseScript(`${script}7 ${NODE} JUMP`)).toThrow(
      fault("bad-command", "line 5: unknown command"),
    );
  });
});

describe("a round's commands", () => {
  test("apply by type, then by node, then by text", async () => {
    const game = await createGame(openLevel(20, 20));
    const events = game.advance([
      { type: "unregister", node: OTHER_NODE },
      remove("red"),
      set("blue", 9, 1),
      set("blue", 10, 2),
      add("green", "0001", OTHER_NODE),
      add("blue"),
      add("red"),
      register(OTHER_NODE),
      register(),
    ]);
    expect(events.map(({ type, color }) => `${type} ${color}`)).toEqual([
      "joined red",
      "joined blue",
      "joined green",
      "left red",
      "left green",
    ]);
    // As text, "9" comes after "10".
    expect(game.cursors()).toEqual([{ id: "1002", node: NODE, color: "blue", x: 9, y: 1 }]);
  });

  test("count once if they are the same, as text or as objects", async () => {
    const game = await createGame(openLevel(9, 9));
    const commands = new Set([register(), `0 ${NODE} register`, add("red"), `0 ${NODE} ADD 1000 Red`]);
    expect(game.advance(commands).map(({ type }) => type)).toEqual(["joined"]);
  });

  test("NOP, SEED and DUMP change nothing, from any node", async () => {
    const game = await start(openLevel(9, 9), ["red"]);
    const twin = game.clone();
    expect(game.advance(["NOP", "SEED 5", "DUMP 00"].map((text) => `1 ${OTHER_NODE} ${text}`))).toEqual([]);
    twin.advance();
    expect(game.checksum()).toBe(twin.checksum());
  });

  test.each([
    [[add("blue"), null], "bad-command", "text or an object"],
    [[add("blue"), set("red", NaN, 0)], "bad-command", "x must be"],
    [[add("blue"), set("red", 0, 0, { fire: 1 })], "bad-command", "fire must be true or false"],
    [[add("blue"), { ...add("green"), round: 7 }], "wrong-round", "round 7 cannot apply in round 1"],
    [`1 ${NODE} NOP`, "bad-command", "a list of commands"],
    [add("blue"), "bad-command", "a list of commands"],
  ])("leave the game unchanged if one is bad (%#)", async (commands, code, message) => {
    const game = await start(openLevel(9, 9), ["red"]);
    const before = game.checksum();
    expect(() => game.advance(commands)).toThrow(fault(code, message));
    expect(game.checksum()).toBe(before);
  });

  test.each([
    [0, 0, [-3, 25], [0, 9]],
    [1, 1, [-3, 25], [17, 5]],
    [-1, 0, [22, 2], [2, 7]],
    [-1, 0, [42, 2], [2, 2]],
    [0, -1, [3, -1], [16, 9]],
    [-1, -1, [20, 10], [19, 9]],
    [1, 1, [2 ** 31 - 1, 1 - 2 ** 31], [7, 3]],
  ])("with polarities %i and %i, a SET to %j lands on %j", async (across, down, [x, y], landing) => {
    const game = await start(openLevel(20, 10, { "x-polarity": across, "y-polarity": down }), ["red"]);
    game.advance([set("red", x, y)]);
    expect(game.cursors().map((cursor) => [cursor.x, cursor.y])).toEqual([landing]);
  });
});
