import { describe, expect, test } from "vitest";
import { COLORS, createGame } from "../../../dist/index.js";
import { add, deploy, fighters, forAllColors, NODE, openLevel, OTHER_NODE, play, range } from "./support.js";
import { register, remove, set, sizes, start, sum } from "./support.js";

const STRANGER = "ffffffffffffffff";
/** Fighters do not act in a game's first 19 rounds. */
const STILL = { ...forAllColors("fast", 5), "moves-per-round": 1 };
const row = (color, y, length) => range(length).map((x) => ({ color, x, y }));

describe("refusals", () => {
  test.each([
    ["node-exists", register()],
    ["unknown-node", add("cyan", "0001", STRANGER)],
    ["unknown-node", { type: "unregister", node: STRANGER }],
    ["too-many-nodes", register(STRANGER), { "max-nb-nodes": 2 }],
    ["cursor-exists", add("cyan", "1000", OTHER_NODE)],
    ["unknown-cursor", set("pink", 1, 1)],
    ["unknown-cursor", remove("pink")],
    ["not-your-cursor", { ...set("red", 1, 1), node: OTHER_NODE }],
    ["not-your-cursor", { ...remove("red"), node: OTHER_NODE }],
    ["too-many-cursors", add("red", "0001"), { "max-nb-cursors": 4 }],
    ["too-many-teams", add("cyan"), { "max-nb-teams": 4 }],
    ["no-free-color", add("red", "0001", OTHER_NODE), { "highest-team-color-allowed": 3 }],
    ["no-room", add("cyan"), STILL, 2],
    ["game-over", register(STRANGER), { "total-time": 10, "rounds-per-sec": 1 }],
  ])("%s says why and changes nothing (%#)", async (reason, command, rules = {}, side = 12) => {
    const game = await start(openLevel(side, side, rules), COLORS.slice(0, 4));
    play(game, 10, [register(OTHER_NODE)]);
    const twin = game.clone();
    const refusal = { round: 11, type: "refused", reason, command, message: expect.stringMatching(/\w \w/) };
    expect(game.advance([command])).toMatchObject([refusal]);
    twin.advance();
    expect(game.checksum()).toBe(twin.checksum());
  });
});

describe("nodes and cursors", () => {
  test("are listed by rising id, and cursors keep their owners as nodes come and go", async () => {
    const game = await createGame(openLevel(20, 20));
    const low = "0000000080000000";
    game.advance([register(STRANGER), register(), add("red", "ffff"), add("blue", "8000", STRANGER)]);
    game.advance([register(low), register(OTHER_NODE), add("green", "0000", OTHER_NODE)]);
    expect(game.nodes()).toEqual([low, NODE, OTHER_NODE, STRANGER]);
    game.advance([{ type: "unregister", node: OTHER_NODE }]);
    expect(game.cursors()).toMatchObject([
      { id: "8000", node: STRANGER, color: "blue" },
      { id: "ffff", node: NODE, color: "red" },
    ]);
  });

  test("UNREGISTER takes the node's cursors and their teams, and no others", async () => {
    const game = await start(openLevel(20, 20), ["red", "blue", "cyan"]);
    game.advance([register(OTHER_NODE), add("green", "1001", OTHER_NODE)]);
    const left = (cursor, color) => ({ round: 2, type: "left", node: NODE, cursor, color });
    const events = game.advance([{ type: "unregister", node: NODE }]);
    expect(events).toEqual([left("1000", "red"), left("1002", "blue"), left("1004", "cyan")]);
    expect(game.teams()).toMatchObject([{ color: "green", fighters: 36 }]);
  });

  test("a second cursor starts on the first and brings no army, and the team lasts while either does", async () => {
    const game = await start(openLevel(20, 20), ["red"]);
    game.advance([set("red", 7, 8)]);
    const joined = { round: 2, type: "joined", node: NODE, cursor: "2000", color: "red" };
    expect(game.advance([add("red", "2000")])).toEqual([joined]);
    game.advance([remove("red")]);
    expect(game.cursors()).toMatchObject([{ id: "2000", x: 7, y: 8 }]);
    expect(sizes(game)).toEqual([36]);
  });
});

describe("armies", () => {
  test("one starts as a healthy disc round its cursor", async () => {
    const game = await start(openLevel(41, 41, { ...STILL, "start-red-x": 50, "start-red-y": 50 }), ["red"]);
    const inDisc = ({ x, y, health }) => Math.hypot(x - 20, y - 20) < 7.5 && health === 10_000;
    expect(fighters(game).filter(inDisc)).toHaveLength(151);
    expect(game.cursors()).toMatchObject([{ x: 20, y: 20 }]);
  });

  test("those that start in the four corners are mirror images, cell for cell", async () => {
    const colors = COLORS.slice(0, 4);
    const game = await start(openLevel(47, 30, STILL), colors);
    const folded = (color) =>
      fighters(game, color).map(({ x, y }) => `${Math.min(x, 46 - x)},${Math.min(y, 29 - y)}`);
    for (const color of colors) expect(folded(color).sort()).toEqual(folded("red").sort());
  });

  test("one that does not fit gets an even share, and the others shrink in proportion", async () => {
    const level = openLevel(100, 10, { ...STILL, "single-army-size": 30, "total-armies-size": 30 });
    const game = await start(level, ["red", "green"]);
    deploy(game, [...row("red", 0, 68), ...row("green", 9, 22)]);
    game.advance([add("blue")]);
    expect(sizes(game)).toEqual([45, 15, 30]);
  });

  test("ten teams join a full map one by one, and end up even", async () => {
    const level = openLevel(40, 25, { ...STILL, "single-army-size": 95, "total-armies-size": 95 });
    const game = await start(level, []);
    for (const color of COLORS) {
      game.advance([add(color)]);
      expect([sum(sizes(game)), fighters(game).length]).toEqual([902, 902]);
    }
    expect(Math.max(...sizes(game)) - Math.min(...sizes(game))).toBeLessThanOrEqual(2);
  });

  test("a team joins a map with a fighter on every cell", async () => {
    const game = await start(openLevel(10, 2, STILL), ["red", "green"]);
    deploy(game, [...row("red", 0, 10), ...row("green", 1, 10)]);
    game.advance([add("blue")]);
    expect(sizes(game)).toEqual([3, 3, 1]);
  });

  test.each([
    [30, [30, 10, 20], [45, 15]],
    [20, [50, 25, 60], [53, 27]],
    [10, [30, 10, 20], [30, 10]],
  ])("with single-army-size %i, armies of %j become %j when the last leaves", async (size, before, after) => {
    const colors = ["red", "green", "blue"];
    const game = await start(openLevel(100, 10, { ...STILL, "single-army-size": size }), colors);
    deploy(
      game,
      colors.flatMap((color, y) => row(color, y, before[y])),
    );
    game.advance([remove("blue")]);
    expect(sizes(game)).toEqual(after);
    expect(fighters(game)).toHaveLength(sum(after));
  });

  test("when the last cursor leaves the field is empty, and the game waits for new teams", async () => {
    const game = await start(openLevel(30, 20, { "respawn-team": 0 }), COLORS);
    const roundsLeft = game.roundsLeft;
    play(game, 10, COLORS.map(remove));
    expect([game.teams(), game.standings(), fighters(game)]).toEqual([[], [], []]);
    expect(game).toMatchObject({ over: false, roundsLeft });
    game.advance([add("pink")]);
    expect(sizes(game)).toEqual([54]);
  });
});
