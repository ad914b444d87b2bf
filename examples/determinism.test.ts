// Checks in your own vitest suite that code which every peer runs survives rollbacks.
import { loadMap, seatBots, type Command, type Game, type GameEvent } from "liquid-lockstep";
import { DesyncError, syncTest, type SyncTestOptions } from "liquid-lockstep/testing";
import { expect, test } from "vitest";

const map = await loadMap("arena", { width: 120 });

function botMatch(): SyncTestOptions {
  const bots = seatBots(map.lineup, { count: 3 });
  return { level: map, rounds: 200, commands: (game) => bots.flatMap((bot) => bot.act(game)) };
}

/** A house rule: it removes the last team's cursors. */
function dropLastTeam(game: Game): Command[] {
  const last = game.standings().at(-1);
  const cursors = game.cursors().filter(({ color }) => color === last?.color);
  return cursors.map(({ id, node }) => ({ type: "remove", round: game.round, node, cursor: id }));
}

test("a house rule that reads only the game is deterministic", async () => {
  const step = (game: Game, commands: Command[]): GameEvent[] =>
    game.advance(game.round === 100 ? [...commands, ...dropLastTeam(game)] : commands);

  const { events } = await syncTest({ ...botMatch(), step });
  expect(events.filter(({ type }) => type === "left")).toMatchObject([{ round: 100 }]);
});

test("one that keeps a state outside the game is caught", async () => {
  let calls = 0; // A rollback does not take this back.
  const step = (game: Game, commands: Command[]): GameEvent[] =>
    game.advance(calls++ === 100 ? [...commands, ...dropLastTeam(game)] : commands);

  await expect(syncTest({ ...botMatch(), step })).rejects.toThrow(DesyncError);
});
