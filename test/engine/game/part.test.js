import { createPilot, createVirtualClock, defineMemoryGame } from "liquid-lockstep/engine";
import { expect, test } from "vitest";

test("a world that cannot be freed after its step failed hides nothing of that failure", async () => {
  const fail = (message) => () => {
    throw new Error(message);
  };
  const game = defineMemoryGame({
    id: "trap@1",
    roundsPerSecond: 10,
    create: () => ({}),
    save: () => new Uint8Array(1),
    load() {},
    step: fail("trapped"),
    dispose: fail("still borrowed"),
  });
  const pilot = await createPilot(game, { clock: createVirtualClock() });
  const failure = new Promise((resolve) => pilot.on("error", resolve));
  pilot.commit(0);
  expect((await failure).message).toMatch(/trapped/);
  await expect(pilot.close()).resolves.toBeUndefined();
});
