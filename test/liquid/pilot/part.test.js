import { build } from "esbuild";
import { createGame, createLevel, liquidWar, regionOf, saveSnapshot as saveWar } from "liquid-lockstep";
import {
  createPilot,
  createVirtualClock,
  defineGame,
  loadSnapshot,
  saveSnapshot,
  startGame,
} from "liquid-lockstep/engine";
import { expect, onTestFinished, test } from "vitest";

const node = "1001100110011001";
const field = (width) => createLevel({ width, height: 16, floor: new Uint8Array(width * 16).fill(1) });
const level = field(24);

/** Red follows the first player's input, and an action turns the fighters in the middle. */
const gameOn = (war) =>
  defineGame({
    id: "war@1",
    roundsPerSecond: 50,
    parts: { war },
    setup: () => ({ turned: 0 }),
    step(state, { round, players: [player], parts }) {
      const start = [`0 ${node} REGISTER`, `0 ${node} ADD 1001 red`, `0 ${node} ADD 1002 blue`];
      parts.war.advance(
        round === 0 ? start : [{ type: "set", node, cursor: "1001", x: player?.input ?? 0, y: 8 }],
      );
      if (player?.actions.length)
        state.turned += regionOf(parts.war, { x: 12, y: 8, radius: 12 }).convert("red", { most: 5 }).fighters;
    },
  });

const COMMANDS = [
  { round: 0, type: "join", node: "a" },
  { round: 3, type: "input", node: "a", value: 20 },
  { round: 12, type: "action", node: "a", value: "turn" },
];

async function play(definition, options, rounds = 20) {
  const game = await startGame(definition, options);
  while (game.round < rounds) game.advance(COMMANDS.filter(({ round }) => round === game.round));
  return game;
}

test("the war is seeded by the game, and is alike on both backends", async () => {
  const checksum = async (seed, backend) => {
    const { war } = (await play(gameOn(liquidWar(level, { backend })), { seed, strict: true })).parts;
    expect(war.backend).toBe(backend);
    return war.checksum();
  };
  expect(await checksum(1, "js")).toBe(await checksum(1, "wasm"));
  expect(await checksum(2, "wasm")).not.toBe(await checksum(1, "wasm"));
});

test("the war rolls back with the state, and a draft shows it", async () => {
  const definition = gameOn(liquidWar(level));
  const pilot = await createPilot(definition, { clock: createVirtualClock() });
  onTestFinished(() => pilot.close());
  pilot.calibrate(20);
  await pilot.idle();
  const guessed = pilot.draft().parts.war.checksum();
  pilot.send(COMMANDS);
  await pilot.idle();
  const straight = await play(definition);
  expect(pilot.status().rollbacks).toBe(1);
  expect(pilot.draft().state).toEqual({ turned: 5 });
  expect(pilot.draft().parts.war.checksum()).toBe(straight.parts.war.checksum());
  expect(guessed).not.toBe(straight.parts.war.checksum());
  pilot.commit(19);
  await pilot.idle();
  expect(pilot.checksumsAt(20)).toMatchObject({
    checksum: straight.checksum(),
    sections: { "war.level": level.checksum, "war.cells": straight.parts.war.sectionChecksums().cells },
  });
});

test("states keep their bytes while buffers are used again", async () => {
  const definition = gameOn(liquidWar(level));
  const pilot = await createPilot(definition, { clock: createVirtualClock() });
  onTestFinished(() => pilot.close());
  pilot.send(COMMANDS);
  const straight = await startGame(definition);
  const copies = [];
  for (let round = 0; round < 40; round++) {
    const before = straight.parts.war.checksum();
    straight.advance(COMMANDS.filter((command) => command.round === round));
    pilot.calibrate(round + 1);
    if (round >= 4) pilot.commit(round - 4);
    await pilot.idle();
    const { previous, current } = pilot.frame();
    expect(current.parts.war.checksum()).toBe(straight.parts.war.checksum());
    if (round > 0) expect(previous.parts.war.checksum()).toBe(before);
    copies.push([await pilot.copy("draft"), straight.checksum()]);
  }
  for (const [copy, checksum] of copies) expect(copy.checksum()).toBe(checksum);
});

test("a level may come from the set-up, and a snapshot goes on from it", async () => {
  const definition = gameOn(liquidWar(async ({ width }) => field(width)));
  const game = await play(definition, { setup: { width: 30 } }, 10);
  const other = await startGame(definition, { setup: { width: 20 } });
  const copy = await loadSnapshot(definition, saveSnapshot(game));
  expect([game, other, copy].map(({ parts }) => parts.war.level.width)).toEqual([30, 20, 30]);
  for (const each of [game, copy]) each.advance();
  expect(copy.checksum()).toBe(game.checksum());
});

test("a snapshot of the same game on another level is refused", async () => {
  const snapshot = saveSnapshot(await play(gameOn(liquidWar(level))));
  await expect(loadSnapshot(gameOn(liquidWar(field(25))), snapshot)).rejects.toThrow(
    `is of level ${level.checksum}`,
  );
});

test("a stranger's bytes are checked, and change nothing when refused", async () => {
  const memory = liquidWar(level);
  const { war } = (await play(gameOn(memory))).parts;
  const [before, bytes, packed] = [war.checksum(), memory.save(war), memory.packing.pack(war)];
  expect(packed.length).toBeLessThan(bytes.length / 2);
  const refusal = (code) => expect.objectContaining({ code });
  expect(() => memory.load(war, bytes.slice().fill(255, 0, 64), false)).toThrow(refusal("bad-state"));
  expect(() => memory.packing.unpack(war, packed.subarray(0, -9))).toThrow(refusal("truncated"));
  const foreign = saveWar(await createGame(field(25)));
  expect(() => memory.packing.unpack(war, foreign)).toThrow(refusal("wrong-level"));
  expect(war.checksum()).toBe(before);
  war.advance();
  memory.load(war, bytes, false);
  expect(war.checksum()).toBe(before);
});

test("what is no level or no backend is named", async () => {
  expect(() => liquidWar("arena")).toThrow('expected a level from loadMap or createLevel, not "arena"');
  expect(() => liquidWar(level, { backend: "gpu" })).toThrow('backend must be "wasm" or "js"');
  await expect(startGame(gameOn(liquidWar(() => undefined)))).rejects.toThrow("expected a level");
});

test("importing the part brings in no pilot, session or plain state", async () => {
  const stdin = { contents: 'export { liquidWar } from "liquid-lockstep";', resolveDir: process.cwd() };
  const { metafile } = await build({ stdin, bundle: true, format: "esm", write: false, metafile: true });
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs);
  const files = inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([file]) => file);
  expect(files).toContain("dist/liquid/pilot/part.js");
  expect(files.filter((file) => /engine\/(pilot|net\/session|game\/(world|plain))|cborg/.test(file))).toEqual(
    [],
  );
});
