#!/usr/bin/env node
// Installs the built package and loads maps in Chromium, on the page and on a worker, under Vite's
// development server and from its production build. Every level must have the checksum that Node gives.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { zipSync } from "fflate";
import jpeg from "jpeg-js";
import { chromium } from "playwright-core";
import { build, createServer, preview } from "vite";
import { generateLevel, loadMap } from "../../dist/index.js";

const project = fileURLToPath(new URL("../..", import.meta.url));
const root = fs.mkdtempSync(join(tmpdir(), "maps-browser-"));
const cove = join(root, "public/cove");

/** What to load: it runs in Node too, with `base` as the folder that the server publishes. */
async function survey(loadMap, generateLevel, base) {
  const maps = [
    await loadMap("arena", { onProgress() {} }),
    await loadMap("underpass", { width: 101 }),
    await loadMap(`${base}/cove`, { force: { "wall-grease": 2 } }),
    await loadMap(`${base}/cove.zip`),
  ];
  const found = maps.map(({ checksum, metadata, looks }) => [checksum, metadata.title, looks.texture.width]);
  return [
    found,
    generateLevel("caves", { seed: 7 }).checksum,
    await loadMap("arenna").catch(({ code }) => code),
  ];
}

const SURVEY = `import { generateLevel, loadMap } from "liquid-lockstep";
export const run = () => (${survey})(loadMap, generateLevel, "");`;

const MAIN = `import { loadMap } from "liquid-lockstep";
import { run } from "./survey.js";
const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
const posted = new Promise((resolve, reject) => Object.assign(worker, { onmessage: resolve, onerror: reject }));
const given = (source) => loadMap(source).then(({ checksum }) => checksum);
const input = document.querySelector("input");
globalThis.picked = new Promise((resolve) => (input.onchange = () => resolve(given(input.files))));
globalThis.dropped = new Promise((resolve) => {
  document.ondragover = (event) => event.preventDefault();
  document.ondrop = (event) => (event.preventDefault(), resolve(given(event.dataTransfer)));
});
globalThis.result = Promise.all([run(), posted.then(({ data }) => data)]);`;

function writeSite() {
  const npm = (cwd, ...args) => execFileSync("npm", [...args, "--ignore-scripts"], { cwd, encoding: "utf8" });
  const [{ filename }] = JSON.parse(npm(project, "pack", "--json", "--pack-destination", root));
  const files = {
    "package.json": JSON.stringify({
      type: "module",
      dependencies: { "liquid-lockstep": `file:${filename}` },
    }),
    "index.html": '<input type="file" webkitdirectory><script type="module" src="/main.js"></script>',
    "main.js": MAIN,
    "survey.js": SURVEY,
    "worker.js":
      'import { run } from "./survey.js";\nrun().then((result) => postMessage(result), reportError);',
  };
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(join(root, name), text);
  npm(root, "install", "--prefer-offline", "--no-audit", "--no-fund");

  const map = {
    "map.png": fs.readFileSync(join(project, "maps/marsh/map.png")),
    "glue.png": fs.readFileSync(join(project, "maps/marsh/glue.png")),
    "texture.jpeg": jpeg.encode({ width: 24, height: 16, data: Buffer.alloc(24 * 16 * 4, 99) }).data,
    "metadata.xml": Buffer.from('<lw6mapparam><string key="title" value="Caf\xe9"/></lw6mapparam>', "latin1"),
  };
  fs.mkdirSync(cove, { recursive: true });
  for (const [name, bytes] of Object.entries(map)) fs.writeFileSync(join(cove, name), bytes);
  fs.writeFileSync(`${cove}.zip`, zipSync(map));
}

async function check(browser, name, server) {
  const expected = await survey(loadMap, generateLevel, join(root, "public"));
  const { checksum } = await loadMap(cove);
  const page = await browser.newPage();
  const requested = [];
  page.on("pageerror", (error) => console.error(`${name}: ${error.message}`));
  page.on("request", (request) => requested.push(request.url()));
  try {
    await page.goto(server.resolvedUrls.local[0]);
    await page.waitForFunction(() => "result" in globalThis);
    assert.deepEqual(await page.evaluate(() => globalThis.result), [expected, expected]);
    const fetched = (map) => requested.some((url) => url.includes(`map-${map}`));
    assert.deepEqual(
      [fetched("arena"), fetched("caldera")],
      [true, false],
      "a map is fetched when it is used",
    );

    await page.setInputFiles("input", cove);
    const devtools = await page.context().newCDPSession(page);
    const drag = { x: 300, y: 300, data: { items: [], files: [cove], dragOperationsMask: 1 } };
    for (const type of ["dragEnter", "dragOver", "drop"])
      await devtools.send("Input.dispatchDragEvent", { type, ...drag });
    assert.deepEqual(await page.evaluate(() => Promise.all([globalThis.picked, globalThis.dropped])), [
      checksum,
      checksum,
    ]);
    console.log(`${name}: page, worker, picked folder and dropped folder agree with Node`);
  } finally {
    await page.close();
    await server.close();
  }
}

const installed = process.env.PATH.split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find(fs.existsSync);
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? installed });
try {
  writeSite();
  const local = { host: "127.0.0.1", port: 0 };
  const config = { root, configFile: false, logLevel: "warn", server: local, preview: local };
  await check(browser, "vite dev", await (await createServer(config)).listen());
  await build(config);
  await check(browser, "vite build", await preview(config));
  for (const asset of fs
    .readdirSync(join(root, "dist/assets"))
    .filter((file) => /^(index|worker)/.test(file))) {
    console.log(`${asset}: ${fs.statSync(join(root, "dist/assets", asset)).size} bytes`);
  }
} finally {
  await browser.close();
  fs.rmSync(root, { recursive: true, force: true });
}
