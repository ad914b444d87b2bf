import { describe, expect, it } from "vitest";
import { describeMismatch } from "../../dist/liquid/formats/describe.js";
import * as lockstep from "../../dist/index.js";
import { missingFrom } from "./coverage.js";
import { playGolden } from "./play.js";
import { readFixtures, readGoldens } from "./stored.js";

describe.each(["wasm", "js"])("the golden replays on the %s backend", (backend) => {
  it.each(readGoldens())("$name reaches its pinned checksum", async ({ bytes, pin }) => {
    const played = await playGolden(bytes, backend);
    const where = played.mismatch ? describeMismatch(played.mismatch).join("\n") : "";
    expect(played.pin, `the actual checksum is ${played.pin.checksum}; ${where}`).toEqual(pin);
    expect(played.mismatch, where).toBeNull();
    expect(played.backend).toBe(backend);
  });
});

it("has goldens of this simulation version that use every weapon, terrain, polarity and event", async () => {
  const current = readGoldens().filter(({ name }) => name.startsWith(`v${lockstep.SIMULATION_VERSION}/`));
  expect(missingFrom(await Promise.all(current.map(({ bytes }) => playGolden(bytes))))).toEqual([]);
});

describe("the stored files of each format", () => {
  const fixtures = readFixtures();
  const levelOf = (checksum) =>
    lockstep.loadLevel(fixtures.find(({ pin }) => pin.kind === "level" && pin.checksum === checksum).bytes);
  const open = {
    level: (bytes) => lockstep.loadLevel(bytes).checksum,
    snapshot: async (bytes, options) => (await lockstep.loadSnapshot(bytes, options)).checksum(),
    dump: async (bytes) => (await lockstep.loadDump(String(bytes))).checksum(),
    async replay(bytes, options) {
      expect((await lockstep.verifyReplay(bytes, options)).mismatch).toBeNull();
      const replay = await lockstep.loadReplay(bytes, options);
      return replay.seek(replay.lastRound).checksum();
    },
  };

  it("cover every format", () => {
    expect(new Set(fixtures.map(({ pin }) => pin.kind))).toEqual(new Set(Object.keys(open)));
  });

  it.each(fixtures)("$name opens with its pinned checksum", async ({ bytes, pin }) => {
    const actual = await open[pin.kind](bytes, { level: pin.level && levelOf(pin.level) });
    expect(actual, `the actual checksum is ${actual}`).toBe(pin.checksum);
  });
});
