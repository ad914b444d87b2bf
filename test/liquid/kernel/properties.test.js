// Random matches on both backends. PROPERTY_RUNS=2000 plays more of them, and PROPERTY_SEED=7 other ones.
// PROPERTY_SHRINK=1 shrinks a failing match, which can take minutes.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { COLORS, createGame, createLevel, formatCommand, RULES, WEAPONS } from "../../../dist/index.js";
import { colorIndexOf } from "../../../dist/liquid/kernel/cell.js";
import { stateOf } from "../../../dist/liquid/kernel/game.js";
import { restoreState, sectionRanges, stateBytes } from "../../../dist/liquid/kernel/internal.js";
import { SWEEPS } from "../../../dist/liquid/kernel/state/layout.js";
import { armyOf } from "../../../dist/liquid/kernel/state/records.js";
import { createArbitraries } from "../../../dist/liquid/testing/index.js";
import { fighters, forAllColors, ofType, sameBytes, sum } from "./support.js";

const numRuns = Number(process.env.PROPERTY_RUNS ?? 50);
const seed = Number(process.env.PROPERTY_SEED ?? 1);
/** The top speeds together make 100,000 sweeps a round, so a match stops after this many cell visits. */
const MAX_WORK = 1_000_000;

const arbitraries = createArbitraries(fc);

const ends = Object.entries(RULES).map(([key, { min, max }]) => [key, fc.constantFrom(min, max)]);
const extreme = fc
  .tuple(arbitraries.match({ maxWidth: 18, maxHeight: 6, maxDepth: 3 }), fc.record(Object.fromEntries(ends)))
  .map(([match, rules]) => Object.assign(match, { level: createLevel({ ...match.level, rules }) }));

const ARMED = {
  ...forAllColors("weapon-mode", 2),
  "use-team-profiles": 1,
  "highest-weapon-allowed": 19,
  "rounds-per-sec": 2,
  "weapon-charge-delay": 1,
  "total-time": 900,
};
const CROWDED = { "single-army-size": 55, "total-armies-size": 90, "use-team-profiles": 0 };

/** The events of a round that may change the number of fighters. */
function changesTotal(event, total) {
  if (event.type === "fired") return event.weapon === "shrink" || event.weapon === "kamikaze";
  // A respawn makes new fighters only where the others have none to spare.
  if (event.type === "respawned") return total <= COLORS.length;
  return event.type === "joined" || event.type === "left";
}

const totalOf = (game) => sum(COLORS.map((_, team) => armyOf(stateOf(game), team)));
const isRewinding = (game) => game.teams().some((team) => team.effect?.weapon === "rewind");

function expectSameState(game, twin, what) {
  if (sameBytes(game, twin)) return;
  const [ours, theirs] = [stateBytes(game), stateBytes(twin)];
  const at = ours.findIndex((byte, index) => byte !== theirs[index]);
  const [name, section] = Object.entries(sectionRanges(game)).find(([, { end }]) => at < end);
  const place = at < 0 ? "its length" : `${name}[${Math.floor((at - section.start) / section.wordBytes)}]`;
  expect.fail(`${what} differs after ${game.round} rounds, first in ${place}`);
}

function expectSoundField(game) {
  const { width, height, floor } = game.level;
  const all = fighters(game);
  expect(all.filter(({ x, y, z, health }) => !floor[(z * height + y) * width + x] || health < 1)).toEqual([]);
  const counts = game.teams().map(({ color }) => all.filter((fighter) => fighter.color === color).length);
  expect(counts).toEqual(game.teams().map((team) => team.fighters));
  expect(sum(counts)).toBe(all.length);
}

/** Plays a match on both backends and on a third game that is handed states, and returns its events. */
async function playMatch({ level, seed, rounds, commands }) {
  const plain = await createGame(level, { seed, backend: "js" });
  const wasm = await createGame(level, { seed, backend: "wasm" });
  let follower = await createGame(level, { seed: "another" });
  const handOvers = [
    () => restoreState(follower, stateBytes(plain).slice()),
    () => follower.copyFrom(plain),
    () => (follower = wasm.clone()),
    () => {},
    () => (follower = plain.clone()),
    () => follower.copyFrom(wasm),
    () => (follower = wasm.clone()),
  ];
  const work = () => stateOf(plain).words[SWEEPS] * level.floor.length;
  const all = [];
  let markedTotal = null;
  while (plain.round < rounds && work() < MAX_WORK) {
    const due = commands.filter((command) => command.round === plain.round);
    const total = totalOf(plain);
    handOvers[plain.round % handOvers.length]();

    const events = plain.advance(due);
    expect(wasm.advance(due)).toEqual(events);
    expectSameState(plain, wasm, "the wasm backend");
    const jumbled = [
      ...due.toReversed(),
      ...due.filter((_, index) => index % 2 === 0).map((one) => formatCommand(one)),
    ];
    expect(follower.advance(jumbled)).toEqual(events);
    expectSameState(plain, follower, "a copy with the commands in another order");

    expectSoundField(plain);
    restoreState(follower, stateBytes(plain).slice());
    if (!events.some((event) => changesTotal(event, total))) {
      expect([total, ...(markedTotal ?? [])]).toContain(totalOf(plain));
    }
    // A rewind brings back the number of fighters at its shot, which other shots of that round may obscure.
    if (ofType(events, "fired").some((event) => event.weapon === "rewind")) {
      markedTotal = [markedFighters(plain)];
    } else if (!isRewinding(plain)) markedTotal = null;
    all.push(...events);
  }
  expect(wasm.checksum()).toBe(plain.checksum());
  return all;
}

/** The fighters on a pending rewind's copy of the field, which ends the state. */
function markedFighters(game) {
  const { cells, wounds } = sectionRanges(game);
  const copy = stateBytes(game).subarray(cells.start - wounds.end, wounds.start - wounds.end);
  return isRewinding(game) ? copy.filter((byte) => colorIndexOf(byte) >= 0).length : totalOf(game);
}

async function check(matches, runs = numRuns) {
  const events = [];
  const property = fc.asyncProperty(matches, async (match) => void events.push(...(await playMatch(match))));
  await fc.assert(property, { numRuns: runs, seed, endOnFailure: !process.env.PROPERTY_SHRINK });
  return events;
}

describe("backends and copies agree, and every state is sound", { timeout: 120_000 + numRuns * 2000 }, () => {
  test("on any level, rules and commands", async () => {
    const types = new Set((await check(arbitraries.match())).map((event) => event.type));
    expect([...types]).toEqual(expect.arrayContaining(["joined", "left", "fired", "refused", "eliminated"]));
  });

  test("with every rule at one end of its range", async () => {
    await check(extreme);
  });

  test("when all twenty weapons are fired", async () => {
    const events = await check(arbitraries.match({ maxWidth: 24, maxHeight: 16, rules: ARMED }));
    expect(new Set(ofType(events, "fired").map((event) => event.weapon))).toEqual(new Set(WEAPONS));
  });

  test("with dense armies on rows of many SIMD vectors", async () => {
    await check(arbitraries.match({ maxWidth: 150, maxHeight: 20, rules: CROWDED }), Math.ceil(numRuns / 3));
  });

  test("on a single row or column", async () => {
    await check(fc.oneof(arbitraries.match({ maxWidth: 1 }), arbitraries.match({ maxHeight: 1 })));
  });
});
