import { regionOf } from "liquid-lockstep";
import { startGame } from "liquid-lockstep/engine";
import { expect, test } from "vitest";
import { GOAL, HILL, hill } from "../../examples/hill/game.js";
import { joinLateAndHeal, linesOf } from "./room.js";

const steer = (node, { x, y }) => ({ type: "input", node, value: { x, y } });

test("king of the hill is under 100 lines", () => expect(linesOf("hill")).toBeLessThan(100));

test("the hill scores, the gift turns its holders, and the goal ends the game", async () => {
  const game = await startGame(hill, { seed: 1 });
  game.advance(["a", "b"].map((node) => ({ type: "join", node })));
  game.advance([steer("a", HILL)]);
  while (!game.state.gift) game.advance();
  expect(game.state.king).toBe("red");
  expect([...game.state.teams.values()].map(({ score }) => score > 0)).toEqual([true, false]);

  const greens = () => regionOf(game.parts.war, HILL).count().green;
  let [before, events] = [0, game.advance([steer("b", game.state.gift)])];
  while (events.length === 0 && game.round < 740) [before, events] = [greens(), game.advance()];
  expect(events).toEqual([{ color: "green", turned: 600 }]);
  expect(greens() - before).toBeGreaterThan(500);

  game.state.teams.get("a").score = GOAL;
  for (let round = 0; round < 10; round++) game.advance();
  expect(game.outcome.winners).toEqual(["a"]);
});

test("king of the hill takes a late joiner, and heals a fault among its fighters", async () => {
  const { report, draft } = await joinLateAndHeal(hill, {
    act: (session, number) => session.setInput({ x: 150 + (number % 7) * 10, y: 120 }),
    spoil: ({ parts }) => regionOf(parts.war, { x: 0, y: 0, width: 360, height: 240 }).remove({ most: 50 }),
  });
  expect(report.differences.join("\n")).toMatch(/^war\.cells \(checksum\)/m);
  expect(draft.parts.war.teams().map(({ color }) => color)).toEqual(["green", "blue"]);
});
