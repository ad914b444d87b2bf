import { startGame } from "liquid-lockstep/engine";
import { expect, test } from "vitest";
import { comets, RING } from "../../examples/action/game.js";
import { joinLateAndHeal, linesOf } from "./room.js";

/** A game with two comets at rest near the middle, where no bumper comes, and the star far off. */
async function twoComets() {
  const game = await startGame(comets, { strict: true });
  game.advance(["a", "b"].map((node) => ({ type: "join", node })));
  const [a, b] = game.state.comets.values();
  Object.assign(a, { x: -30, y: 0, vx: 0, vy: 0 });
  Object.assign(b, { x: 20, y: 0, vx: 0, vy: 0 });
  game.state.star = { x: 0, y: 200 };
  return { game, a, b };
}

test("the action game is under 100 lines", () => expect(linesOf("action")).toBeLessThan(100));

test("a dash knocks another comet away", async () => {
  const { game, b } = await twoComets();
  game.advance([
    { type: "input", node: "a", value: { x: 1, y: 0 } },
    { type: "action", node: "a", value: "dash" },
  ]);
  game.advance();
  game.advance();
  expect(b.vx).toBeGreaterThan(5);
});

test("the star gives a point, and a fall takes two", async () => {
  const { game, a, b } = await twoComets();
  game.state.star = { x: a.x, y: a.y };
  Object.assign(b, { x: RING + 1, score: 5 });
  expect(game.advance()).toHaveLength(2);
  expect([a.score, b.score]).toEqual([1, 3]);
  expect(Math.hypot(b.x, b.y)).toBeLessThan(RING);
});

test("the action game takes a late joiner, and heals its fault", async () => {
  const { report, draft } = await joinLateAndHeal(comets, {
    act(session, number) {
      session.setInput({ x: (number % 3) - 1, y: ((number >> 2) % 3) - 1 });
      if (number % 5 === 0) session.send("dash");
    },
    spoil: ({ state }) => (state.hue = 7),
  });
  expect(report.differences).toEqual(["hue: 7 / 601"]);
  expect(draft.state.comets.size).toBe(2);
});
