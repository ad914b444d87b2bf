// Data whose guards and checksums fit, but whose content is wrong. MUTATION_RUNS=100 makes it 100 times longer.
import fc from "fast-check";
import { expect, it } from "vitest";
import {
  createGame,
  diffReplays,
  loadLevel,
  loadSnapshot,
  LockstepError,
  restoreSnapshot,
  saveLevel,
  saveSnapshot,
  verifyReplay,
} from "../../../dist/index.js";
import { sectionRanges, stateBytes } from "../../../dist/liquid/kernel/internal.js";
import { SECTIONS } from "../../../dist/liquid/kernel/types.js";
import { createArbitraries } from "../../../dist/liquid/testing/index.js";
import { battle, recordBattle, rewrite, room } from "./helpers.js";

const SCALE = Number(process.env.MUTATION_RUNS ?? 1);
const SEED = Number(process.env.MUTATION_SEED ?? 1);
const TIMEOUT_MS = 120_000 * SCALE;
const place = fc.noBias(fc.nat());

/** The result of `attempt`, or null if it was refused on purpose. */
async function unlessRefused(attempt) {
  try {
    return await attempt();
  } catch (error) {
    if (error instanceof LockstepError) return null;
    throw error;
  }
}

const WORDS = [
  0,
  1,
  2,
  9,
  10,
  19,
  20,
  26,
  0x7f,
  0x80,
  0xff,
  9999,
  10_000,
  0x7fff,
  0xfffe,
  -1,
  -2,
  2 ** 31 - 1,
  2 ** 31,
];
const wordEdit = fc.record({
  section: fc.constantFrom("header", "teams", ...SECTIONS),
  place,
  /** Most words are 0 and unused, and changing one of those is too easily caught. */
  used: fc.constantFrom(true, true, false),
  how: fc.constantFrom("set", "add", "swap"),
  value: fc.oneof(fc.constantFrom(...WORDS), fc.integer()),
});

function editWord(game, ranges, { section, place, used, how, value }) {
  const { start, end, wordBytes } = ranges[section];
  const state = stateBytes(game);
  const Words = { 1: Uint8Array, 2: Uint16Array, 4: Int32Array }[wordBytes];
  const words = new Words(state.buffer, state.byteOffset + start, (end - start) / wordBytes);
  const candidates = [...words.keys()].filter((index) => !used || words[index] !== 0 || words[index - 1]);
  const at = candidates[place % candidates.length] ?? 0;
  const other = Math.abs(value) % words.length;
  if (how === "swap") [words[at], words[other]] = [words[other], words[at]];
  else words[at] = how === "add" ? words[at] + value : value;
}

it(
  "refuses an altered state, or plays it alike on both backends and can save it again",
  { timeout: TIMEOUT_MS },
  async () => {
    const seen = { refused: 0, played: 0 };
    const trials = fc.array(fc.array(wordEdit, { minLength: 1, maxLength: 2 }), {
      minLength: 1,
      maxLength: 40,
      size: "max",
    });
    const match = createArbitraries(fc).match({ rounds: 30, maxWidth: 24, maxHeight: 16 });
    const property = fc.asyncProperty(
      match,
      fc.nat(22),
      trials,
      async ({ level, seed, commands }, stop, edits) => {
        const play = (game) => game.advance(commands.filter(({ round }) => round === game.round));
        const original = await createGame(level, { seed });
        while (original.round <= stop) play(original);
        const good = saveSnapshot(original);
        const blanks = await Promise.all(["wasm", "js"].map((backend) => createGame(level, { backend })));
        for (const trial of edits) {
          const altered = original.clone();
          for (const edit of trial) editWord(altered, sectionRanges(original), edit);
          const bytes = saveSnapshot(altered, { includeLevel: false });
          await unlessRefused(() => diffReplays(good, bytes, { level }));
          const games = blanks.map((blank) => blank.clone());
          const loaded = await unlessRefused(() => games.map((game) => restoreSnapshot(game, bytes)));
          seen[loaded ? "played" : "refused"]++;
          if (!loaded) continue;
          for (let round = 0; round < 6 && games[0].round < 2 ** 31 - 1; round++) {
            const [wasm, js] = games.map((game) => ({
              events: play(game),
              checksum: game.checksum(),
              teams: game.teams(),
            }));
            expect(wasm).toEqual(js);
          }
          restoreSnapshot(games[1], saveSnapshot(games[0], { includeLevel: false }));
        }
      },
    );
    await fc.assert(property, { seed: SEED, numRuns: 20 * SCALE, endOnFailure: SCALE > 1 });
    expect(Math.min(seen.refused, seen.played)).toBeGreaterThan(20);
  },
);

it(
  "answers altered records of any kind with a result or a LockstepError",
  { timeout: TIMEOUT_MS },
  async () => {
    const files = [
      [saveLevel(room()), loadLevel],
      [saveSnapshot(await battle(20)), loadSnapshot],
      [
        await recordBattle(12, { checksumInterval: 4, keyframeInterval: 8, metadata: { a: "b" } }),
        verifyReplay,
      ],
    ];
    // The heads of records and blocks lie near the start, where a change does the most.
    const edit = fc.record({
      record: place,
      at: fc.oneof(fc.nat(70), place),
      value: fc.nat(255),
      cut: fc.boolean(),
    });
    let refused = 0;
    const property = fc.asyncProperty(
      fc.nat(2),
      fc.array(edit, { minLength: 1, maxLength: 3 }),
      async (kind, edits) => {
        const [bytes, load] = files[kind];
        const forged = rewrite(bytes, (records) => {
          for (const { record, at, value, cut } of edits) {
            const target = records[record % records.length];
            const index = at % target.payload.length;
            if (cut && value < 40) target.payload = target.payload.subarray(0, index);
            else target.payload[index] = value;
          }
        });
        if ((await unlessRefused(() => load(forged))) === null) refused++;
      },
    );
    await fc.assert(property, { seed: SEED, numRuns: 600 * SCALE });
    expect(refused).toBeGreaterThan(300);
  },
);
