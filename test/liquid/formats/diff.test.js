import { describe, expect, it } from "vitest";
import { describeReplayDifference } from "../../../dist/liquid/formats/describe.js";
import { createLevel, diffGames, diffReplays, loadSnapshot, saveSnapshot } from "../../../dist/index.js";
import { FREE } from "../../../dist/liquid/kernel/cell.js";
import { fieldOf } from "../../../dist/liquid/kernel/internal.js";
import {
  battle,
  commandsAt,
  faultAt,
  NODE,
  recordBattle,
  refusal,
  room,
  woundFirstFighter,
} from "./helpers.js";

const INTERVALS = { checksumInterval: 10, keyframeInterval: 25 };
const record = (rounds, options) => recordBattle(rounds, { ...INTERVALS, ...options });
const except = (changed, commands) => (round) => (round === changed ? commands : commandsAt(round));
const sectionOf = (differences, name) => differences.find(({ section }) => section === name);

describe("comparing games", () => {
  it("finds nothing between equal games on different backends", async () => {
    expect(diffGames(await battle(20), await battle(20, { backend: "js" }))).toEqual([]);
  });

  it("names a single wounded cell", async () => {
    const a = await battle(20);
    const b = a.clone();
    const { x, y } = woundFirstFighter(b);
    const cells = [{ x, y, z: 0, a: a.healthAt(x, y), b: a.healthAt(x, y) - 4096 }];
    const bounds = { left: x, top: y, right: x, bottom: y };
    expect(diffGames(a, b)).toMatchObject([{ section: "wounds", cells, cellCount: 1, bounds }]);
  });

  it("names fields and cells in each section, up to the limit", async () => {
    const [a, b] = [await battle(20), await battle(40)];
    const differences = diffGames(a, b, { limit: 3 });
    expect(differences.map(({ section }) => section)).toEqual([
      "header",
      "teams",
      "cells",
      "wounds",
      "gradients",
    ]);
    expect(sectionOf(differences, "header").fields).toContainEqual({ name: "round", a: 20, b: 40 });
    const { cells, cellCount } = sectionOf(differences, "cells");
    expect([cells.length, cellCount > 3]).toEqual([3, true]);
    for (const cell of cells) {
      expect([cell.a, cell.b]).toEqual([a, b].map((game) => game.teamAt(cell.x, cell.y) ?? "free"));
    }
    expect(sectionOf(differences, "gradients").cells[0].color).toMatch(/red|green|blue/);
  });

  it("says how two levels differ", async () => {
    const level = createLevel({ ...room({ "total-time": 60 }), floor: room().floor.with(40, 0) });
    expect(diffGames(await battle(0), await battle(0, { level }))).toMatchObject([
      {
        section: "level",
        fields: [{ name: "total-time", a: 900, b: 60 }],
        cells: [{ x: 3, y: 1, a: "floor", b: "wall" }],
      },
    ]);
  });
});

describe("comparing replays", () => {
  it("finds nothing between two recordings of one game, whatever their intervals", async () => {
    const other = await record(64, { checksumInterval: 7, markRounds: false, includeLevel: false });
    expect(await diffReplays(await record(64), other)).toBeNull();
  });

  it("ignores commands that change nothing", async () => {
    const script = except(33, [...commandsAt(33), `33 ${NODE} NOP`]);
    expect(await diffReplays(await record(64), await record(64, { script }))).toBeNull();
  });

  it.each([true, false])(
    "names the round and the commands between checkpoints (marks: %s)",
    async (markRounds) => {
      const script = except(33, [`33 ${NODE} SET 1000 1 2 0 0`]);
      const difference = await diffReplays(
        await record(64, { markRounds }),
        await record(64, { script, markRounds }),
      );
      expect(difference).toMatchObject({
        cause: "commands",
        round: 34,
        agreedRound: 33,
        commands: { b: [{ x: 1, y: 2 }] },
      });
      expect(difference.states.a.checksum).toBe((await battle(34)).checksum());
      expect(describeReplayDifference(difference).join("\n")).toContain(`only in a: ${commandsAt(33)[0]}`);
    },
  );

  it("names the round and section of a fault, the replay at fault, and cells from its next keyframe", async () => {
    const difference = await diffReplays(
      await record(64, { keyframeInterval: 0 }),
      await record(64, { tamper: faultAt(47) }),
    );
    expect(difference).toMatchObject({
      cause: "fault",
      round: 47,
      agreedRound: 46,
      sections: ["wounds"],
      faulty: ["b"],
    });
    expect([difference.states.a.round, difference.states.b.round]).toEqual([50, 50]);
    expect(sectionOf(difference.states.differences, "wounds").cellCount).toBeGreaterThan(0);
  });

  it("finds a fault's round when only the faulty replay has marks", async () => {
    const difference = await diffReplays(
      await record(64, { tamper: faultAt(47) }),
      await record(64, { markRounds: false }),
    );
    expect(difference).toMatchObject({ cause: "fault", round: 47, agreedRound: 46, faulty: ["a"] });
  });

  it("admits that it knows only the stretch of a fault when there are no marks", async () => {
    const options = { markRounds: false, keyframeInterval: 0 };
    const difference = await diffReplays(
      await record(64, options),
      await record(64, { ...options, tamper: faultAt(47) }),
    );
    expect(difference).toMatchObject({ cause: "fault", round: 50, agreedRound: 40, states: null });
    expect(describeReplayDifference(difference)[0]).toContain("between rounds 41 and 50");
  });

  it("tells different seeds, levels and lengths apart", async () => {
    const against = async (...args) => diffReplays(await record(64), await record(...args));
    expect(await against(64, { seed: "other" })).toMatchObject({
      cause: "start",
      round: 0,
      sections: ["header"],
    });
    expect(await against(64, { level: room({ exp: 5 }) })).toMatchObject({
      cause: "level",
      sections: ["level"],
    });
    expect(await against(43)).toMatchObject({ cause: "length", round: 44, agreedRound: 43 });
    expect(await against(64, { from: 13 })).toMatchObject({ cause: "length", round: 0, agreedRound: 64 });
    expect(await against(80, { from: 70 })).toMatchObject({ cause: "length", agreedRound: null });
  });

  it("compares a snapshot with a replay at the snapshot's round", async () => {
    const game = await battle(37);
    expect(await diffReplays(await record(64), saveSnapshot(game))).toBeNull();
    woundFirstFighter(game);
    expect(await diffReplays(saveSnapshot(game), await record(64))).toMatchObject({
      round: 37,
      sections: ["wounds"],
    });
  });

  it("reads a faulty peer's snapshot even if its state is impossible", async () => {
    const game = await battle(37);
    const good = saveSnapshot(game);
    const { cells, origin, rowStride } = fieldOf(game);
    cells[origin + 11 * rowStride + 15] = FREE;
    await expect(loadSnapshot(saveSnapshot(game))).rejects.toThrow(refusal("bad-state"));
    const { states } = await diffReplays(good, saveSnapshot(game));
    expect(states.differences).toMatchObject([
      { section: "cells", cells: [{ x: 15, y: 11, a: "wall", b: "free" }] },
    ]);
  });
});
