// Opens an example's own page in Chromium, beside a relay.
import { fileURLToPath } from "node:url";
import { context } from "esbuild";
import { startRelay } from "liquid-lockstep/node";
import { expect, onTestFinished } from "vitest";
import { launchChromium } from "../web/browser.js";

/** Returns a function that opens the page with a query. There, `match` is the page's session or local game. */
export async function serveExample(name, scripts = ["main.js"]) {
  const folder = fileURLToPath(new URL(`../../examples/${name}/`, import.meta.url));
  const entryPoints = scripts.map((script) => folder + script);
  const build = await context({ entryPoints, outdir: folder, bundle: true, format: "esm", write: false });
  const host = "127.0.0.1";
  const [{ port }, relay, browser] = await Promise.all([
    build.serve({ host, port: 0, servedir: folder }),
    startRelay({ port: 0 }),
    launchChromium(),
  ]);
  const errors = [];
  onTestFinished(async () => {
    await browser.close();
    await Promise.all([build.dispose(), relay.close()]);
    expect(errors).toEqual([]);
  });
  return async (query = {}) => {
    const page = await browser.newPage({ viewport: { width: 720, height: 540 } });
    page.on("pageerror", (error) => errors.push(error.message));
    await page.goto(`http://${host}:${port}/?${new URLSearchParams({ relay: relay.url, ...query })}`);
    await page.evaluate("import('./main.js').then(({ match }) => void (globalThis.match = match))");
    return page;
  };
}

async function expectAgreement(pages) {
  const round = (await pages[0].evaluate("match.room.round")) + 10;
  const checksumOf = async (page) =>
    (
      await page.waitForFunction(`match.pilot.checksumsAt(${round})?.checksum`, null, { timeout: 60_000 })
    ).jsonValue();
  const [first, second] = await Promise.all(pages.map(checksumOf));
  expect(second).toBe(first);
}

/**
 * A second page joins a room late, and has its state altered by `spoil`, which is code that finds the state
 * as `copy`. Returns both pages and the differences that healing reported.
 */
export async function joinLateAndHeal(open, query, { act, spoil }) {
  const first = await open(query);
  await act(first);
  // A younger room would bring the second up to date from round 0, without a snapshot.
  await expect.poll(() => first.evaluate("match.room.round / match.room.roundsPerSecond")).toBeGreaterThan(3);
  const second = await open(query);
  expect(await second.evaluate("match.startRound")).toBeGreaterThan(0);
  await act(second);
  await expectAgreement([first, second]);
  expect(await second.evaluate("match.stats().desyncs")).toBe(0);
  await second.evaluate(`match.pilot.copy().then((copy) => { ${spoil}; match.pilot.resync(copy); })`);
  await expect.poll(() => second.evaluate("match.lastDesync !== undefined")).toBe(true);
  await expectAgreement([first, second]);
  expect(await first.evaluate("match.stats().desyncs")).toBe(0);
  return { first, second, differences: await second.evaluate("match.lastDesync.differences") };
}
