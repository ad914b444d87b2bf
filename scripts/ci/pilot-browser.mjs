#!/usr/bin/env node
// Installs the built package from a tarball and runs a threaded pilot in Chromium, with no configuration:
// from Vite's development server, from its production build, and from a bundler that knows no workers.
import { build as esbuild } from "esbuild";
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { build, createServer, preview } from "vite";

const project = fileURLToPath(new URL("../..", import.meta.url));
const root = mkdtempSync(join(tmpdir(), "pilot-browser-"));
const npm = (cwd, ...args) => execFileSync("npm", [...args, "--ignore-scripts"], { cwd, encoding: "utf8" });

const PLAY = `
import { createLevel, loadSnapshot } from "liquid-lockstep";
import { createPilot, createVirtualClock } from "liquid-lockstep/pilot";

export async function play(threads, kill) {
  const level = createLevel({ width: 64, height: 40, floor: new Uint8Array(64 * 40).fill(1) });
  const clock = createVirtualClock();
  const pilot = await createPilot(level, { threads, clock, workerTimeout: 5000 });
  const send = (round, action) => pilot.send(round + " 1001100110011001 " + action);
  ["REGISTER", "ADD 1001 red", "ADD 1002 green"].forEach((action) => send(0, action));
  await clock.advance(400);
  kill?.();
  send(12, "SET 1001 60 30 0 0");
  pilot.commit(199);
  await pilot.idle();
  const { data } = await pilot.snapshot("reference", { includeLevel: true });
  const checksums = [pilot.checksumsAt(200).checksum, pilot.draft().checksum(), (await loadSnapshot(data)).checksum()];
  await pilot.close();
  return { checksums, recoveries: pilot.status().recoveries };
}`;

// The page kills the reference's worker in mid-game, as silently as a browser may.
const MAIN = `
import { play } from "./play.js";

const workers = [];
globalThis.Worker = class extends Worker {
  constructor(url, options) {
    super(url, options);
    this.addEventListener("message", () => workers.push({ worker: this, url: String(url) }), { once: true });
  }
};
globalThis.result = play(undefined, () => workers[0].worker.terminate()).then(async (threaded) => ({
  threaded,
  inline: await play(false),
  embedded: workers.map(({ url }) => url.startsWith("blob:")),
  shared: typeof SharedArrayBuffer,
}));`;

async function check(browser, name, server, { checksums, embedded }) {
  const page = await browser.newPage();
  page.on("pageerror", (error) => console.error(`${name}: ${error.message}`));
  try {
    await page.goto(server.resolvedUrls.local[0]);
    await page.waitForFunction(() => "result" in globalThis);
    assert.deepEqual(await page.evaluate(() => globalThis.result), {
      threaded: { checksums, recoveries: 1 },
      inline: { checksums, recoveries: 0 },
      embedded: [embedded, embedded, embedded],
      shared: "undefined",
    });
    console.log(`${name}: agrees with Node on ${checksums[0]}`);
  } finally {
    await page.close();
    await server.close();
  }
}

const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(existsSync) });
try {
  const [{ filename }] = JSON.parse(npm(project, "pack", "--json", "--pack-destination", root));
  writeFileSync(join(root, "package.json"), '{ "type": "module", "private": true }');
  writeFileSync(join(root, "index.html"), '<script type="module" src="/main.js"></script>');
  writeFileSync(join(root, "main.js"), MAIN);
  writeFileSync(join(root, "play.js"), PLAY);
  npm(root, "install", "--prefer-offline", "--no-audit", "--no-fund", `./${filename}`);
  const { checksums } = await (await import(pathToFileURL(join(root, "play.js")))).play(true);

  const address = { host: "127.0.0.1", port: 0 };
  const config = { root, configFile: false, logLevel: "warn", server: address, preview: address };
  await check(browser, "vite dev", await (await createServer(config)).listen(), {
    checksums,
    embedded: false,
  });
  await build(config);
  await check(browser, "vite build", await preview(config), { checksums, embedded: false });

  const outdir = join(root, "dist");
  rmSync(outdir, { recursive: true });
  await esbuild({ entryPoints: [join(root, "main.js")], bundle: true, format: "esm", outdir });
  cpSync(join(root, "index.html"), join(outdir, "index.html"));
  await check(browser, "esbuild", await preview(config), { checksums, embedded: true });
} finally {
  await browser.close();
  rmSync(root, { recursive: true, force: true });
}
