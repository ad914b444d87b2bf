import { readFileSync } from "node:fs";
import { encode } from "fast-png";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { loadReplay } from "../../dist/index.js";
import { startGameServer } from "../../examples/web/server.mjs";
import { launchChromium } from "./browser.js";

export const DESKTOP = { viewport: { width: 1100, height: 700 } };
export const PHONE = { viewport: { width: 375, height: 720 }, isMobile: true, hasTouch: true };

/** Starts the server and the browser for a test file. Returns what opens a page, each in a browser profile of its own. */
export function useGame() {
  let server;
  let browser;
  const errors = [];
  beforeAll(async () => {
    server = await startGameServer({ port: 0 });
    browser = await launchChromium();
  });
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    expect(errors.splice(0)).toEqual([]);
  });
  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  async function open(address = "", device = DESKTOP) {
    const page = await (await browser.newContext(device)).newPage();
    page.setDefaultTimeout(60_000);
    page.on("pageerror", (error) => errors.push(error.message));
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
export function boxFiles(title = "Box") {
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
export async function chooseBox(page, title = "Box") {
  await drop(page, boxFiles(title));
  await expect.poll(textOf(page, "chosen-title")).toBe(title);
}

/** The place on the screen of a point of the field, given in fractions of its sides. */
export async function spot(page, x, y) {
  const box = await page.locator("#board").boundingBox();
  return [box.x + x * box.width, box.y + y * box.height];
}

/** Waits until the middle of the red or green pixels on the field is near a point, given in fractions. */
export async function expectArmyAt(page, color, x, y) {
  const distance = () =>
    page.evaluate(
      ([own, x, y]) => {
        const canvas = document.getElementById("field");
        const { data, width, height } = canvas
          .getContext("2d")
          .getImageData(0, 0, canvas.width, canvas.height);
        const sum = { count: 0, x: 0, y: 0 };
        for (let at = 0; at < width * height; at++) {
          if (data[at * 4 + own] < data[at * 4 + 1 - own] + 80) continue;
          sum.count++;
          sum.x += (at % width) / width;
          sum.y += at / width / height;
        }
        return Math.hypot(sum.x / sum.count - x, sum.y / sum.count - y);
      },
      [["red", "green"].indexOf(color), x, y],
    );
  await expect.poll(distance).toBeLessThan(0.12);
}

/** The round and its checksum as the page shows them. */
export function shownChecksum(page) {
  return page.evaluate(() => {
    const text = (id) => document.getElementById(id).textContent;
    return { round: Number(text("round")), checksum: text("checksum") };
  });
}

/** Presses Save, and returns the file's bytes and the replay in them. */
export async function saveReplay(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  const bytes = readFileSync(await download.path());
  return { bytes, replay: await loadReplay(bytes) };
}
