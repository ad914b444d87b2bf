import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { build as esbuild } from "esbuild";
import { build, createServer, preview } from "vite";
import { launchChromium } from "../../../test/web/browser.js";
import { runTool, step } from "./steps.mjs";

/** A check on the page takes seconds. One that takes this long has hung. */
const TIMEOUT_MS = 90_000;

/** Runs one of the `checks` of test/package/page.ts. */
function ask(page, name) {
  const hung = sleep(TIMEOUT_MS, undefined, { ref: false }).then(() => assert.fail(`${name} gave no answer`));
  return Promise.race([page.evaluate((check) => globalThis.checks[check](), name), hung]);
}

/** The pilot agrees with Node on threads, where it outlives a worker, and without them. */
async function checkPilot(page, { pilot }, embedded) {
  assert.deepEqual(await ask(page, "pilot"), {
    threaded: { ...pilot, recoveries: 1 },
    inline: { ...pilot, threads: false },
    embedded: [embedded, embedded, embedded],
    shared: "undefined",
  });
}

/** Maps give Node's levels on the page, on a worker, and from a folder that is picked or dropped. */
async function checkMaps(page, { survey }, folder, requested) {
  assert.deepEqual(await ask(page, "surveys"), [survey, survey]);
  const fetched = (map) => requested.some((url) => url.includes(`map-${map}`));
  assert.deepEqual([fetched("arena"), fetched("caldera")], [true, false], "a map is fetched when it is used");

  const cove = join(folder, "public/cove");
  await page.setInputFiles("input", cove);
  const devtools = await page.context().newCDPSession(page);
  const drag = { x: 300, y: 300, data: { items: [], files: [cove], dragOperationsMask: 1 } };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await devtools.send("Input.dispatchDragEvent", { type, ...drag });
  }
  const [[checksum]] = survey.maps;
  assert.deepEqual(await ask(page, "givenFolders"), [checksum, checksum]);
}

/** Opens a server's page for `check`, which also gets the URLs that it requests. Closes the server after. */
async function visit(browser, server, check) {
  const page = await browser.newPage();
  const requested = [];
  page.on("pageerror", (error) => console.error(`on the page: ${error.message}`));
  page.on("request", (request) => requested.push(request.url()));
  try {
    await page.goto(server.resolvedUrls.local[0]);
    await page.waitForFunction(() => "checks" in globalThis);
    await check(page, requested);
  } finally {
    await page.close();
    await server.close();
  }
}

/** Replaces Vite's build with that of a bundler that knows no workers, so the pilot needs its embedded one. */
async function buildWithEsbuild(folder) {
  const outdir = join(folder, "dist");
  rmSync(outdir, { recursive: true });
  await esbuild({ entryPoints: [join(folder, "page.ts")], bundle: true, format: "esm", outdir });
  const html = readFileSync(join(folder, "index.html"), "utf8");
  writeFileSync(join(outdir, "index.html"), html.replace("page.ts", "page.js"));
}

/** Runs test/package/page.ts in Chromium, with no bundler configuration, and compares it with Node. */
export async function checkInBrowser(name, folder, expected) {
  await step(`${name}: strict TypeScript for a page`, () =>
    runTool(folder, "tsc", "-p", "tsconfig.page.json"),
  );
  const address = { host: "127.0.0.1", port: 0 };
  const config = { root: folder, configFile: false, logLevel: "warn", server: address, preview: address };
  const checkAll = async (page, requested) => {
    await checkMaps(page, expected, folder, requested);
    assert.deepEqual(await ask(page, "own"), expected.own);
    assert.deepEqual(await ask(page, "handedIn"), expected.pilot);
    await checkPilot(page, expected, false);
  };
  const browser = await launchChromium();
  try {
    await step(`${name}: vite dev`, async () => {
      await visit(browser, await (await createServer(config)).listen(), checkAll);
    });
    await step(`${name}: vite build`, async () => {
      await build(config);
      await visit(browser, await preview(config), checkAll);
    });
    await step(`${name}: esbuild`, async () => {
      await buildWithEsbuild(folder);
      await visit(browser, await preview(config), (page) => checkPilot(page, expected, true));
    });
  } finally {
    await browser.close();
  }
}
