import { describe, expect, it } from "vitest";
import { DesyncError, syncTest } from "../../../dist/liquid/testing/index.js";
import { battle, commandsAt, NODE, refusal, room, woundFirstFighter } from "../formats/helpers.js";

const match = { level: room(), rounds: 40, commands: (game) => commandsAt(game.round) };
const failureOf = (options) => syncTest({ ...match, ...options }).catch((error) => error);

describe("the sync test", () => {
  it("passes a plain match, and ends at the checksum of a straight run", async () => {
    const result = await syncTest({ ...match, seed: "s", rounds: 43 });
    expect(result).toMatchObject({
      rounds: 43,
      rollbacks: 12,
      checksum: (await battle(43, { seed: "s" })).checksum(),
    });
    expect(result.events.filter(({ type }) => type === "joined")).toHaveLength(3);
  });

  it("plays a script to its end", async () => {
    const commands = Array.from({ length: 105 }, (_, round) => commandsAt(round)).flat();
    const result = await syncTest({ level: room(), commands: commands.reverse(), backends: ["wasm"] });
    expect(result).toMatchObject({ rounds: 105, checksum: (await battle(105)).checksum() });
  });

  it("asks for each round's commands once", async () => {
    const asked = [];
    await syncTest({ ...match, rounds: 10, commands: (game) => (asked.push(game.round), []) });
    expect(asked).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  });

  it("catches a step that keeps a state outside the game", async () => {
    let calls = 0;
    const step = (game, commands) =>
      game.advance(game.round === 13 ? [`13 ${NODE} SET 1000 ${calls++} 0 0 0`] : commands);
    const error = await failureOf({ step });
    expect(error).toBeInstanceOf(DesyncError);
    expect(error).toMatchObject({ code: "desync", round: 14 });
    expect(error.message).toMatch(/round 14 differs on the wasm backend[^]*header: [^]*0 \/ 2/);
  });

  it("catches a step that depends on the order of the commands", async () => {
    expect(await failureOf({ step: (game, commands) => game.advance(commands.slice(0, 3)) })).toMatchObject({
      round: 1,
    });
  });

  it("catches a fault of one backend, and names the cell", async () => {
    let cell;
    const step = (game, commands) => {
      const events = game.advance(commands);
      if (game.backend === "js" && game.round === 21) cell = woundFirstFighter(game);
      return events;
    };
    const error = await failureOf({ step });
    expect(error).toMatchObject({ round: 21, differences: [{ section: "wounds", cells: [cell] }] });
    expect(error.message).toContain("js backend");
  });

  it("catches events that differ while the states agree", async () => {
    let calls = 0;
    const error = await failureOf({
      step: (game, commands) => [...game.advance(commands), { type: calls++ }],
    });
    expect(error).toMatchObject({
      code: "desync",
      differences: [],
      message: expect.stringContaining("events:"),
    });
  });

  it.each([{ rounds: 0 }, { rollback: 0 }, { backends: [] }, { step: () => [] }])(
    "refuses %o, which would test nothing",
    async (options) => {
      expect(await failureOf(options)).toEqual(refusal("bad-argument"));
    },
  );
});
