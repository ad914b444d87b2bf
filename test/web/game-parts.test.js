// The parts of the web game that need no page.
import { describe, expect, test } from "vitest";
import { COLORS, levelFromAscii, WEAPONS } from "../../dist/index.js";
import { createPilot, createVirtualClock } from "../../dist/liquid/pilot/index.js";
import { collectEvents } from "../../examples/web/src/match/events.ts";
import { colorOf, playerOf, seatAll } from "../../examples/web/src/match/seats.ts";
import { WEAPON_LINES } from "../../examples/web/src/match/weapons.ts";

const levelWith = (rules) => levelFromAscii("0....\n....1", { scale: 8, rules });

describe("seats", () => {
  const colorsOf = (wishes, count, rules) =>
    seatAll(
      levelWith(rules),
      wishes.map((colors, node) => ({ node, colors })),
      { node: 0, count },
    ).map(({ color }) => color);

  test("a player who loses a colour to an earlier one does not take a later one's", () => {
    expect(colorsOf([["red"], ["red"], ["green"]], 1)).toEqual(["red", "blue", "green", "yellow"]);
  });

  test("there are at least two teams, and no more than the level allows", () => {
    expect(colorsOf([["blue"]], 0)).toEqual(["blue", "red"]);
    expect(colorsOf([["red", "blue"]], 9)).toHaveLength(COLORS.length);
    expect(colorsOf([["red", "blue"], ["pink"]], 9, { "max-nb-teams": 2 })).toEqual(["red", "blue"]);
    expect(colorsOf([["pink"]], 9, { "highest-team-color-allowed": 3 })).toEqual(COLORS.slice(0, 4));
  });

  test("a cursor's id tells its colour and who steers it", () => {
    const seats = seatAll(levelWith(), [{ node: "a", colors: ["pink", "cyan"] }], { node: "a", count: 1 });
    expect(seats.map(({ cursor }) => [colorOf(cursor), playerOf(cursor)])).toEqual([
      ["pink", 0],
      ["cyan", 1],
      ["red", -1],
    ]);
  });
});

test("every weapon has its line", () => {
  expect(Object.keys(WEAPON_LINES).sort()).toEqual([...WEAPONS, "random"].sort());
});

test.each([0, 5])(
  "a shot that is sealed %i rounds after its guess is told once, and so is the next",
  async (delay) => {
    const node = "1001100110011001";
    const clock = createVirtualClock();
    const pilot = await createPilot(levelWith({ "weapon-charge-delay": 1 }), { threads: false, clock });
    const take = collectEvents(pilot, new AbortController().signal);
    const shots = () => take().filter(({ type }) => type === "fired").length;
    const shot = (round) => ({ round, node, type: "set", cursor: "1001", x: 0, y: 0, fire: true });
    pilot.send([`0 ${node} REGISTER`, `0 ${node} ADD 1001 red`, `0 ${node} ADD 1002 green`]);

    for (const round of [60, 130]) {
      pilot.commit(round - 1);
      const guess = pilot.send(shot(round), { verified: false });
      await clock.advance((round + 10) * 20 - clock.now());
      expect(shots()).toBe(1);
      pilot.withdraw(guess);
      pilot.send(shot(round + delay));
      await clock.advance(20);
      pilot.commit(round + delay);
      await clock.advance(20);
      expect(shots()).toBe(0);
    }
    await pilot.close();
  },
);
