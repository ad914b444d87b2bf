import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { warnOfUnknownOptions } from "../../dist/base/options.js";
import * as library from "../../dist/index.js";
import { listRooms } from "../../dist/liquid/net/index.js";
import { createRenderer } from "../../dist/liquid/render/index.js";
import { createArbitraries, syncTest } from "../../dist/liquid/testing/index.js";

const map = await library.loadMap("arena");
const game = await library.createGame(map);
const snapshot = library.saveSnapshot(game);
const replay = library.createRecorder(game).finish();
const seat = { node: "1001100110011001", cursor: "1001" };

test.each([
  ["createGame", "seed", () => library.createGame(map, { sead: 1 })],
  ["createBot", "speed", () => library.createBot("random", { ...seat, speeed: 2 })],
  ["seatBots", "count", () => library.seatBots(map.lineup, { cont: 2 })],
  ["generateLevel", "width", () => library.generateLevel("caves", { widht: 90 })],
  ["levelFromAscii", "scale", () => library.levelFromAscii("..", { scael: 2 })],
  ["listMaps", "searchPath", () => library.listMaps({ searchpath: [] })],
  ["saveSnapshot", "includeLevel", () => library.saveSnapshot(game, { includelevel: false })],
  ["loadSnapshot", "level", () => library.loadSnapshot(snapshot, { levels: map })],
  ["createRecorder", "metadata", () => library.createRecorder(game, { metaData: {} })],
  ["loadReplay", "backend", () => library.loadReplay(replay, { backends: "js" })],
  ["verifyReplay", "limit", () => library.verifyReplay(replay, { limits: 1 })],
  ["createRenderer", "palette", () => createRenderer(map, { pallete: "standard" })],
  ["syncTest", "rounds", () => syncTest({ level: map, round: 1 })],
])("%s refuses a mistyped option, and suggests %s", async (_name, meant, call) => {
  await expect((async () => call())()).rejects.toMatchObject({
    code: "bad-argument",
    message: expect.stringContaining(`did you mean "${meant}"?`),
  });
});

function watchWarnings() {
  const spy = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.flat();
}

test("an ignored option is warned of once for each function, with the nearest name", () => {
  const warnings = watchWarnings();
  for (const name of ["draw", "draw", "paint"]) warnOfUnknownOptions(name, { scale: 1, scael: 2 }, ["scale"]);
  for (const options of [undefined, null, 3, { scale: 1 }]) warnOfUnknownOptions("draw", options, ["scale"]);
  expect(warnings()).toEqual([
    'liquid-lockstep: draw ignores the unknown option "scael"; did you mean "scale"?',
    'liquid-lockstep: paint ignores the unknown option "scael"; did you mean "scale"?',
  ]);
});

test("functions that were released ignoring a mistyped option warn of it, and go on", async () => {
  const warnings = watchWarnings();
  const line = `0 ${seat.node} NOP`;
  expect(library.createLevel({ ...map, legacy: map }).checksum).toBe(map.checksum);
  expect(library.levelFromAscii("..", { scale: 2, rules: {} }).width).toBe(4);
  expect(library.createLevel({ ...map, rule: {} }, { onwarning() {} }).checksum).toBe(map.checksum);
  const [command] = library.parseScript(line, { seq: 1 });
  expect(library.parseCommand(line, { seq: 1 })).toEqual(command);
  expect(library.formatCommand(command, { seq: 1 })).toBe(line);
  expect(library.diffGames(game, game, { limits: 1 })).toEqual([]);
  expect(await library.diffReplays(replay, replay, { limits: 1, backend: "js" })).toBeNull();
  await expect(listRooms("not a URL", { signals: null })).rejects.toThrow();
  const arbitraries = createArbitraries(fc);
  arbitraries.level({ maxwidth: 9 });
  arbitraries.commands(map, { round: 9 });
  arbitraries.match({ round: 9, maxWidth: 9 });
  expect(
    warnings().map((warning) => /(\w+) ignores .* mean "(\w+)"/.exec(warning).slice(1).join(" ")),
  ).toEqual([
    "createLevel rules",
    "createLevel onWarning",
    "parseScript seq0",
    "parseCommand seq0",
    "formatCommand seq0",
    "diffGames limit",
    "diffReplays limit",
    "listRooms signal",
    "level maxWidth",
    "commands rounds",
    "match rounds",
  ]);
});
