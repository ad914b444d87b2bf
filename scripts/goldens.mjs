// Records the golden replays and the stored files of each format, and pins their checksums, for the present
// simulation version. A released version's files never change, so replacing any takes --force.
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const { force } = parseArgs({ options: { force: { type: "boolean" } } }).values;

// Files recorded from a stale build would pin the wrong checksums.
await import("./build.mjs");
const lockstep = await import("../dist/index.js");
const { missingFrom } = await import("../test/golden/coverage.js");
const { playGolden } = await import("../test/golden/play.js");
const { FIXTURE_SCENE, SCENES } = await import("../test/golden/scenes.js");

const GOLDENS = `test/golden/v${lockstep.SIMULATION_VERSION}`;
const FIXTURES = `test/fixtures/stored/v${lockstep.SIMULATION_VERSION}`;

function fail(message) {
  console.error(`goldens: ${message}; nothing was written`);
  process.exit(1);
}

async function record({ level, seed, rounds, commands }, options) {
  const script = commands.map((text) => lockstep.parseCommand(text));
  const game = await lockstep.createGame(level, { seed, backend: "js" });
  const recorder = lockstep.createRecorder(game, { metadata: { seed }, ...options });
  while (game.round < rounds) {
    const due = script.filter((command) => command.round === game.round);
    game.advance(due);
    recorder.record(due);
  }
  return { game, bytes: recorder.finish() };
}

async function makeGoldens() {
  const files = [];
  const played = [];
  for (const scene of SCENES) {
    const { bytes } = await record(scene, { checksumInterval: 100, keyframeInterval: 0 });
    const [js, wasm] = [await playGolden(bytes, "js"), await playGolden(bytes, "wasm")];
    if (js.mismatch || wasm.mismatch || JSON.stringify(js.pin) !== JSON.stringify(wasm.pin)) {
      fail(
        `the backends disagree on ${scene.name}: ${JSON.stringify(js.mismatch ?? wasm.mismatch ?? wasm.pin)}`,
      );
    }
    played.push(js);
    files.push([`${scene.name}.replay`, bytes, js.pin]);
  }
  const missing = missingFrom(played);
  if (missing.length > 0) fail(`no scene of test/golden/scenes.js uses: ${missing.join(", ")}`);
  return files;
}

async function makeFixtures() {
  const scene = FIXTURE_SCENE;
  const { level } = scene;
  const { game, bytes } = await record(scene, { checksumInterval: 10, keyframeInterval: 40 });
  const bare = await record(scene, { includeLevel: false, markRounds: false, keyframeInterval: 0 });
  const torn = bare.bytes.subarray(0, -40);
  const tornReplay = await lockstep.loadReplay(torn, { level });
  const pin = (kind, more) => ({ kind, checksum: game.checksum(), ...more });
  const referring = { level: level.checksum };
  const hexa = (data) => lockstep.toHexa(data).replace(/.{1,100}/g, "$&\n");
  return [
    ["level.level", lockstep.saveLevel(level), { kind: "level", checksum: level.checksum }],
    ["level.hexa", hexa(lockstep.saveLevel(level)), { kind: "level", checksum: level.checksum }],
    ["with-level.snapshot", lockstep.saveSnapshot(game), pin("snapshot")],
    [
      "without-level.hexa",
      hexa(lockstep.saveSnapshot(game, { includeLevel: false })),
      pin("snapshot", referring),
    ],
    ["dump.txt", `${lockstep.formatCommand(lockstep.createDump(game, "1001100110011001"))}\n`, pin("dump")],
    ["with-keyframes.replay", bytes, pin("replay")],
    [
      "torn-and-bare.replay",
      torn,
      pin("replay", { ...referring, checksum: tornReplay.seek(tornReplay.lastRound).checksum() }),
    ],
  ];
}

function write(folder, files) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [name, data] of files) writeFileSync(`${folder}/${name}`, data);
  const pins = Object.fromEntries(files.map(([name, , pin]) => [name, pin]));
  writeFileSync(`${folder}/checksums.json`, `${JSON.stringify(pins, null, 2)}\n`);
  console.log(
    `${folder}: ${files.length} files, ${files.reduce((sum, [, data]) => sum + data.length, 0)} bytes`,
  );
}

const existing = [GOLDENS, FIXTURES].find((folder) => existsSync(folder));
if (existing && !force) {
  fail(`${existing} exists. Raise SIMULATION_VERSION, or pass --force if this version was never released`);
}
const [goldens, fixtures] = [await makeGoldens(), await makeFixtures()];
write(GOLDENS, goldens);
write(FIXTURES, fixtures);
