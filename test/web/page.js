// Serves the web game, and reads and works its page as a player does.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { encode } from "fast-png";
import { build, preview } from "vite";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { loadReplay } from "../../dist/index.js";
import { startRelay } from "../../dist/node/index.js";
import { relayProxy } from "../../examples/web/server.mjs";
import { launchChromium } from "./browser.js";

export const DESKTOP = { viewport: { width: 920, height: 560 } };
export const PHONE = { viewport: { width: 375, height: 720 }, isMobile: true, hasTouch: true };

const FOLDER = "/games/liquid/";

/** Builds the game, and serves the files from a folder of a plain host, with a relay beside them. */
async function hostBuiltGame() {
  const root = fileURLToPath(new URL("../../examples/web", import.meta.url));
  const outDir = mkdtempSync(join(tmpdir(), "web-game-"));
  await build({ root, logLevel: "error", build: { outDir, reportCompressedSize: false } });
  const relay = await startRelay({ port: 0 });
  const host = await preview({
    ...{ root, base: FOLDER, appType: "mpa", logLevel: "silent", build: { outDir } },
    preview: { host: "127.0.0.1", port: 0, proxy: relayProxy(relay, `${FOLDER}relay`) },
  });
  const close = () =>
    Promise.all([host.close(), relay.close()]).then(() => rmSync(outDir, { recursive: true }));
  return { urls: host.resolvedUrls.local, relay, close };
}

/** Runs in the page before the game does. Software WebGL takes most of a second a frame, so it is left out. */
function prepare(choices) {
  localStorage["liquid-lockstep:choices"] ??= JSON.stringify({ graphics: "fast", ...choices });
  const { start } = OscillatorNode.prototype;
  window.tones = [];
  OscillatorNode.prototype.start = function (time) {
    window.tones.push(this.type);
    start.call(this, time);
  };
}

/** Starts the server and the browser for a test file. Returns what opens a page, each in a browser profile of its own. */
export function useGame(startServer = hostBuiltGame) {
  let server;
  let browser;
  const errors = [];
  beforeAll(async () => {
    server = await startServer();
    browser = await launchChromium();
  }, 120_000);
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    expect(errors.splice(0)).toEqual([]);
  });
  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  async function open({ address = "", device = DESKTOP, choices = {}, before } = {}) {
    const page = await (await browser.newContext(device)).newPage();
    page.setDefaultTimeout(60_000);
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("request", (request) => {
      const { protocol, hostname } = new URL(request.url());
      if (protocol.startsWith("http") && hostname !== "127.0.0.1") errors.push(`a request to ${hostname}`);
    });
    await page.addInitScript(prepare, choices);
    await before?.(page);
    await page.goto(new URL(address, server.urls[0]).href);
    return page;
  }
  return { open, relay: () => server.relay };
}

const xml = (values) => {
  const escape = (value) => String(value).replace(/[<>&"]/g, (char) => `&#${char.charCodeAt(0)};`);
  const lines = Object.entries(values).map(
    ([key, value]) => `<string key="${key}" value="${escape(value)}"/>`,
  );
  return Buffer.from(`<lw6mapparam>${lines.join("")}</lw6mapparam>`);
};

/** The files of a small open map, on which nobody changes sides and weapons charge in a second. */
export function boxFiles(title = "Box", rules = {}) {
  const [width, height] = [120, 80];
  return {
    "map.png": Buffer.from(
      encode({ width, height, channels: 1, data: new Uint8Array(width * height).fill(255) }),
    ),
    "rules.xml": xml({
      "fighter-attack": 1,
      "fighter-regenerate": 1000,
      "weapon-charge-delay": 1,
      "single-army-size": 20,
      "team-profile-green-weapon-mode": 0,
      ...rules,
    }),
    "hints.xml": xml({ resample: false }),
    "teams.xml": xml({ "nb-bots": 1, "bot-speed": 0 }),
    "metadata.xml": xml({ title, description: title }),
  };
}

/** Drops files, given as bytes by name, on a page that is ready for them. */
export async function drop(page, files) {
  await page.locator(".card canvas").first().waitFor({ state: "attached" });
  const dataTransfer = await page.evaluateHandle(
    (entries) => {
      const transfer = new DataTransfer();
      for (const [name, bytes] of entries) transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    Object.entries(files).map(([name, bytes]) => [name, [...bytes]]),
  );
  await page.dispatchEvent("body", "drop", { dataTransfer });
}

export const textOf = (page, id) => () => page.textContent(`#${id}`);
export const roundOf = (page) => async () => Number(await page.textContent("#round"));

/** Drops the small map, and waits until it is the chosen one. */
export async function chooseBox(page, title = "Box", rules = {}) {
  await drop(page, boxFiles(title, rules));
  await expect.poll(textOf(page, "chosen-title")).toBe(title);
}

/** Where the map's pixels are in the window, and the middle of each colour's army in fractions of that. */
export function lookAtField(page) {
  return page.evaluate(() => {
    const field = document.getElementById("field");
    const box = field.getBoundingClientRect();
    const [width, height] = [Math.round(box.width / 4), Math.round(box.height / 4)];
    const context = new OffscreenCanvas(width, height).getContext("2d");
    if (field.className === "turned") {
      context.setTransform(0, 1, -1, 0, width, 0);
      context.drawImage(field, 0, 0, height, width);
    } else context.drawImage(field, 0, 0, width, height);
    const { data } = context.getImageData(0, 0, width, height);
    const cells = Array.from({ length: width * height }, (_, at) => ({
      ...{ x: at % width, y: Math.floor(at / width) },
      rgba: data.subarray(at * 4, at * 4 + 4),
    })).filter(({ rgba }) => rgba[3] > 0);
    if (cells.length === 0) return {};
    // A cursor on an edge reaches beyond the map, but only in a few cells of a row or column.
    const extentOf = (axis) => {
      const lines = Object.values(Object.groupBy(cells, (cell) => cell[axis])).filter(
        ({ length }) => length > 20,
      );
      return [lines[0][0][axis], lines.at(-1)[0][axis]];
    };
    const [[left, right], [top, bottom]] = [extentOf("x"), extentOf("y")];
    const first = { x: left, y: top };
    const [across, down] = [right - left + 1, bottom - top + 1];
    const armies = ["red", "green", "blue"].map((color, own) => {
      const army = cells.filter(({ rgba }) => [1, 2].every((by) => rgba[own] > rgba[(own + by) % 3] + 70));
      const mean = (axis) => army.reduce((sum, cell) => sum + cell[axis] - first[axis], 0) / army.length;
      return [color, { x: mean("x") / across, y: mean("y") / down }];
    });
    const map = { x: box.x + 4 * first.x, y: box.y + 4 * first.y, width: 4 * across, height: 4 * down };
    return { map, ...Object.fromEntries(armies) };
  });
}

/** The place in the window of a point of the map as it is shown, given in fractions of its sides. */
export async function spot(page, x, y) {
  const { map } = await lookAtField(page);
  return [map.x + x * map.width, map.y + y * map.height];
}

/** Waits until the red, green or blue army is near a point, given likewise. */
export async function expectArmyAt(page, color, x, y) {
  const distance = async () => {
    const army = (await lookAtField(page))[color];
    return Math.hypot(army?.x - x, army?.y - y);
  };
  await expect.poll(distance).toBeLessThan(0.14);
}

/** The fighters of each team by its name, as the side panel lists them. */
export function armiesOf(page) {
  return page.evaluate(() => {
    const rows = [...document.querySelectorAll("#teams .team")].map(({ children }) => children);
    return Object.fromEntries(
      rows.map((row) => [row[0].textContent, Number(row[2].textContent.replace(",", ""))]),
    );
  });
}

export const focusOf = (page) => () => page.evaluate(() => document.activeElement.id);
export const overflowOf = (page) =>
  page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);

/** Presses Tab until a control has the focus. */
export async function tabTo(page, selector) {
  await page.locator(selector).waitFor();
  for (let presses = 0; presses < 40; presses++) {
    if (await page.evaluate((selector) => document.activeElement.matches(selector), selector)) return;
    await page.keyboard.press("Tab");
  }
  throw new Error(`Tab does not reach ${selector}`);
}

/** The round and its checksum as the page shows them. */
export function shownChecksum(page) {
  return page.evaluate(() => {
    const text = (id) => document.getElementById(id).textContent;
    return { round: Number(text("round")), checksum: text("checksum") };
  });
}

/** Pauses unless the match stands still, presses Save, and returns the file's bytes and the replay in them. */
export async function saveReplay(page) {
  if (await page.isHidden("#sheet")) await page.keyboard.press("p");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  const bytes = readFileSync(await download.path());
  return { bytes, replay: await loadReplay(bytes) };
}
