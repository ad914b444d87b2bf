// Plays a room between Chromium and Firefox from each site, steering with the mouse.
import assert from "node:assert/strict";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { startRelay } from "../../../dist/node/index.js";
import { launchChromium } from "../../../test/web/browser.js";
import { launchFirefox } from "../../../test/web/firefox.js";
import { examplePage, serveFolder, SITES } from "./sites.mjs";
import { step } from "./steps.mjs";

/** Each wait takes seconds. One that takes this long has hung. */
const TIMEOUT_MS = 90_000;
/** How long the armies march to both cursors before the states are compared. */
const ROUNDS_TOGETHER = 25;
/** Small, as there may be no GPU. One has bars at the sides and one above and below. */
const WINDOWS = [
  { width: 420, height: 180 },
  { width: 240, height: 300 },
];
/** Where the players point, as parts of the map's width and height. */
const AIMS = [
  [0.3, 0.6],
  [0.8, 0.25],
];

/** Asks a page until its answer is accepted. A browser's own waiting needs `eval`, which a policy forbids. */
async function until({ page, errors }, accept, question, ...args) {
  for (const end = Date.now() + TIMEOUT_MS; ; await sleep(100)) {
    const answer = await page.evaluate(question, ...args);
    assert.deepEqual(errors, []);
    if (accept(answer)) return answer;
    assert.ok(Date.now() < end, `${question} still gives ${JSON.stringify(answer)}`);
  }
}

/** `refusals`: the page's policy is meant to refuse things, which Firefox tells of as errors. */
async function openPlayer(browser, url, size, refusals) {
  const page = await browser.newPage();
  const player = { page, errors: [], warnings: [] };
  page.on("pageerror", ({ message }) => {
    if (!refusals || !message.startsWith("Content-Security-Policy:")) player.errors.push(message);
  });
  page.on("console", (message) => {
    const start = /^liquid-lockstep: (\w+ \w+)/.exec(message.text())?.[1];
    if (start) player.warnings.push(start);
  });
  await (page.setViewportSize ?? page.setViewport).call(page, size);
  await page.goto(url);
  await until(player, Boolean, () => "player" in globalThis);
  return player;
}

/** Moves the mouse to a cell, by this file's own reckoning of where a fitted map is. Returns what should follow. */
async function steer({ page }, aim) {
  const { box, width, height, id } = await page.evaluate(() => {
    const { session, cursor } = globalThis.player;
    const box = document.querySelector("canvas").getBoundingClientRect().toJSON();
    return { box, width: session.level.width, height: session.level.height, id: cursor };
  });
  const scale = Math.min(box.width / width, box.height / height);
  assert.ok(Math.abs(scale - 1) > 0.1, "the canvas is scaled");
  const left = box.x + (box.width - width * scale) / 2;
  const top = box.y + (box.height - height * scale) / 2;
  const [x, y] = [Math.round(left + aim[0] * width * scale), Math.round(top + aim[1] * height * scale)];
  await page.mouse.move(x, y);
  // The canvas has whole pixels, and its box need not.
  return { id, x: (x - left) / scale, y: (y - top) / scale, within: 1 + 1 / scale };
}

/** Runs in the page. */
function checksumAt(round) {
  const { pilot } = globalThis.player.session;
  if (pilot.status().referenceRound < round) return undefined;
  return pilot.checksumsAt(round)?.checksum ?? "skipped";
}

async function play(players) {
  const aims = await Promise.all(players.map((player, index) => steer(player, AIMS[index])));
  const steered = ({ cursors }) =>
    aims.every(({ id, x, y, within }) =>
      cursors.some((cursor) => cursor.id === id && Math.hypot(cursor.x - x, cursor.y - y) < within),
    );
  const reference = async () => {
    // A player who falls far behind skips ahead, which aborts the copy.
    const game = await globalThis.player.session.pilot.copy().catch(({ code }) => code);
    if (typeof game === "string") return { cursors: [], failure: game };
    return {
      round: game.round,
      cursors: game.cursors(),
      armies: game.teams().map(({ fighters }) => fighters > 0),
    };
  };
  const seen = await Promise.all(players.map((player) => until(player, steered, reference)));
  for (const { armies } of seen) assert.deepEqual(armies, [true, true]);
  const later = Math.max(...seen.map(({ round }) => round)) + ROUNDS_TOGETHER;
  for (let round = later; ; round += ROUNDS_TOGETHER) {
    const [ours, theirs] = await Promise.all(
      players.map((player) => until(player, Boolean, checksumAt, round)),
    );
    if (ours !== "skipped" && theirs !== "skipped") return assert.equal(ours, theirs);
    assert.ok(round < later + 100 * ROUNDS_TOGETHER, "the players keep skipping rounds");
  }
}

async function checkSite(browsers, { url, requested }, { encoding, ...expected }) {
  const players = [];
  try {
    // Each browser takes its turn at opening the room and at joining late.
    browsers.reverse();
    for (const [index, browser] of browsers.entries()) {
      players.push(await openPlayer(browser, `${url}index.html`, WINDOWS[index], !expected.threads));
    }
    await play(players);
    for (const { page, warnings } of players) {
      const { characterSet, desync, ...found } = await page.evaluate(() => {
        const { pilot, lastDesync: desync } = globalThis.player.session;
        return {
          threads: pilot.threads,
          backend: pilot.draft().backend,
          characterSet: document.characterSet,
          desync,
        };
      });
      assert.deepEqual({ ...found, warnings, desync }, { ...expected, desync: undefined });
      if (encoding) assert.equal(characterSet, encoding);
    }
    assert.ok(!requested.includes("/worker.js"), "the app's own worker is left alone");
  } finally {
    await Promise.all(players.map(({ page }) => page.close()));
  }
}

/** `folder` has the package installed. */
export async function checkRooms(name, folder) {
  const stops = [];
  const started = async (starting) => {
    const thing = await starting;
    stops.push(() => thing.close());
    return thing;
  };
  try {
    const relay = await started(startRelay({ host: "127.0.0.1", port: 0 }));
    const cdn = await started(serveFolder(folder));
    const browsers = [await started(launchChromium()), await started(launchFirefox())];
    for (const [index, [title, { make, policy, expected }]] of Object.entries(SITES).entries()) {
      await step(`${name}: Chromium and Firefox play from ${title}`, async () => {
        const site = join(folder, `site-${index}`);
        const page = examplePage(new URL(relay.url).port, `room-${index}`);
        const server = await started(
          serveFolder((await make({ page, folder, site, cdn: cdn.url })) ?? site, policy),
        );
        await checkSite(browsers, server, expected);
      });
    }
  } finally {
    await Promise.all(stops.map((stop) => stop()));
  }
}
