import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { launchChromium } from "./browser.js";
import { LIBRARY, serveScript } from "./bundled-page.js";
import { hueOf, screenOf } from "./pixels.js";

// The page's own globals, which `setUp` makes.
/* global lockstep, level, game, canvas, display, put */

const BACKENDS = ["webgl2", "canvas"];
const range = (length) => Array.from({ length }, (_, index) => index);
const lightness = ([red, green, blue]) => red + green + blue;
let server, browser;
const faults = [];

beforeAll(async () => {
  [server, browser] = await Promise.all([serveScript(LIBRARY), launchChromium()]);
});
afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  expect(faults.splice(0)).toEqual([]);
});
afterAll(() => Promise.all([browser?.close(), server?.close()]));

/**
 * Runs in the page. The level has 40 by 30 cells, a wall one cell thin at x 20, and on top a block from 28, 4
 * to 35, 11. Red has one fighter at 2, 27 and green one at 8, 27.
 */
async function setUp({ css = "width: 320px; height: 240px", rules, depth = 1, options, withoutWebgl }) {
  const { createDisplay, createGame, createLevel, regionOf } = lockstep;
  const isWall = (x, y) => (x === 20 && y < 20) || (x >= 28 && x < 36 && y >= 4 && y < 12);
  const floor = Array.from({ length: 1200 * depth }, (_, at) => +!isWall(at % 40, Math.floor(at / 40)));
  const level = createLevel({ width: 40, height: 30, depth, floor, rules });
  const game = await createGame(level);
  game.advance(["REGISTER", "ADD 1001 red", "ADD 1002 green"].map((text) => `0 1001100110011001 ${text}`));
  const put = (color, x, y, width, height, more) =>
    regionOf(game, { x, y, width, height, z: more?.z ?? 0 }).add(color, { health: more?.health });
  for (const [color, x] of [
    ["red", 2],
    ["green", 8],
  ]) {
    regionOf(game, { x, y: 27, radius: 0 }).remove();
    put(color, x, 27, 1, 1);
  }
  const cells = lockstep.readCells(game).teams;
  cells.forEach((team, at) => {
    const place = { x: at % 40, y: Math.floor(at / 40) % 30, z: Math.floor(at / 1200), radius: 0 };
    if (team && at !== 27 * 40 + 2 && at !== 27 * 40 + 8) regionOf(game, place).remove();
  });
  if (withoutWebgl) {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
      return kind === "webgl2" ? null : getContext.call(this, kind, ...rest);
    };
  }
  const canvas = document.body.appendChild(document.createElement("canvas"));
  canvas.style.cssText = `display: block; ${css}`;
  const display = createDisplay(canvas, level, { cursors: false, ...options });
  Object.assign(globalThis, { level, game, canvas, display, put });
}

async function open(settings = {}, deviceScaleFactor = 1) {
  const page = await browser.newPage({ viewport: { width: 400, height: 300 }, deviceScaleFactor });
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => /INVALID_/.test(message.text()) && faults.push(message.text()));
  await page.goto(server.url);
  await page.evaluate(setUp, settings);
  return page;
}

/** Draws, and returns a function from a cell to the colour in its middle, for the default canvas and camera. */
async function cellsOf(page) {
  await page.evaluate(() => display.draw(game));
  const screen = await screenOf(page);
  return (x, y) => screen(x * 8 + 4, y * 8 + 4);
}

describe.each(BACKENDS)("on %s", (backend) => {
  test("armies, wounds, lone fighters, walls and tunnels are where the game has them", async () => {
    const page = await open({ depth: 2, options: { backend } });
    await page.evaluate(() => {
      put("red", 2, 2, 9, 9);
      put("red", 2, 13, 9, 9, { health: 500 });
      put("green", 14, 2, 6, 9);
      put("green", 24, 2, 14, 22, { z: 1 });
    });
    const at = await cellsOf(page);
    const hues = [
      at(6, 6),
      at(6, 17),
      at(19, 6),
      at(2, 27),
      at(8, 27),
      at(31, 19),
      at(16, 16),
      at(21, 6),
    ].map(hueOf);
    expect(hues).toEqual(["red", "red", "green", "red", "green", "green", null, null]);
    expect(lightness(at(6, 17))).toBeLessThan(lightness(at(6, 6)) * 0.6);
    expect(lightness(at(20, 15))).toBeGreaterThan(lightness(at(16, 15)) + 60);
    // Under the block, the wall's colour shows through the army.
    expect(at(31, 8)[1]).toBeGreaterThan(at(31, 8)[0] + 30);
    expect(at(31, 8)[2]).toBeGreaterThan(at(31, 19)[2] + 8);
  });

  test("a click finds the fighter under it, whatever CSS, zoom, mirror and pixel ratio", async () => {
    const css =
      "margin: 20px 50px; width: 200px; height: 170px; border: 7px solid; padding: 3px 11px; scale: 1.3 0.9";
    const page = await open({ css, rules: { "x-polarity": -1 }, options: { backend } }, 1.5);
    const [point, pixels] = await page.evaluate(() => {
      display.setCamera({ x: 44, y: 3, zoom: 2 });
      display.draw(game);
      canvas.onclick = (event) => (globalThis.clicked = display.cellAt(event));
      return [display.clientPointOf({ x: 8, y: 27 }), [canvas.width, canvas.height]];
    });
    expect(pixels).toEqual([390, expect.closeTo(229.5, -0.1)]);
    expect(hueOf((await screenOf(page))(point.clientX, point.clientY))).toBe("green");
    await page.mouse.click(point.clientX, point.clientY);
    expect(await page.evaluate(() => globalThis.clicked)).toEqual({ x: 8, y: 27 });
  });

  test("without a background the page shows through, and cursors are where they are put", async () => {
    const page = await open({ options: { backend, background: false } });
    await page.evaluate(() => {
      put("red", 2, 2, 9, 9);
      display.draw(game, { cursors: [{ color: "blue", x: 24.5, y: 19.5 }] });
    });
    const screen = await screenOf(page);
    expect(screen(250, 60)).toEqual([255, 255, 255]);
    expect([screen(50, 50), screen(200, 160)].map(hueOf)).toEqual(["red", "blue"]);
  });
});

test("the stripes of a marching army do not show, and a wall's edge is a pixel or two wide", async () => {
  const page = await open();
  await page.evaluate(() => {
    for (let x = 0; x < 19; x += 2) put("red", x, 0, 1, 24);
  });
  const at = await cellsOf(page);
  const reds = range(9).map((step) => at(5 + step, 12)[0]);
  expect(Math.min(...reds)).toBeGreaterThan(200);
  expect(Math.max(...reds) - Math.min(...reds)).toBeLessThan(20);
  const screen = await screenOf(page);
  expect(lightness(screen(28 * 8 + 1, 64))).toBeGreaterThan(lightness(screen(28 * 8 - 2, 64)) + 180);
});

test("a picture finer than the cells keeps its detail", async () => {
  const page = await open();
  await page.evaluate(() => {
    const data = new Uint8Array(160 * 4).map((_, at) =>
      at % 8 === 0 || at % 8 === 6 || at % 4 === 3 ? 255 : 0,
    );
    display.close();
    lockstep.createDisplay(canvas, level, { looks: { texture: { width: 160, height: 1, data } } }).draw();
  });
  const screen = await screenOf(page);
  expect([80, 82, 84, 86].map((x) => hueOf(screen(x + 1, 100)))).toEqual(["red", "blue", "red", "blue"]);
});

test("a lost context is waited out, and the last frame comes back by itself", async () => {
  const page = await open();
  await page.evaluate(async () => {
    const loser = canvas.getContext("webgl2").getExtension("WEBGL_lose_context");
    const event = (name) =>
      new Promise((resolve) => canvas.addEventListener(name, () => setTimeout(resolve)));
    display.draw(game);
    loser.loseContext();
    display.draw(game);
    await event("webglcontextlost");
    put("red", 2, 2, 9, 9);
    display.draw(game);
    loser.restoreContext();
    await event("webglcontextrestored");
  });
  expect(hueOf((await screenOf(page))(50, 50))).toBe("red");
});

test("without WebGL2 it falls back, unless that was asked for", async () => {
  const page = await open({ withoutWebgl: true });
  expect(await page.evaluate(() => display.backend)).toBe("canvas");
  expect(hueOf((await cellsOf(page))(2, 27))).toBe("red");
  await expect(
    page.evaluate(() => lockstep.createDisplay(canvas, level, { backend: "webgl2" })),
  ).rejects.toThrow("there is no WebGL2 here");
});

test("a canvas that CSS leaves open keeps its size, follows its page, and can take another display", async () => {
  const page = await open({ css: "", options: { backend: "canvas" } }, 2);
  const sizes = await page.evaluate(() => {
    const measure = (shown) => {
      for (let frame = 0; frame < 3; frame++) shown.draw(game);
      return [canvas.clientWidth, canvas.clientHeight, canvas.width, canvas.height];
    };
    const natural = measure(display);
    canvas.style.width = "50%";
    const half = measure(display);
    display.close();
    const square = lockstep.createLevel({ width: 2, height: 2, floor: [1, 1, 1, 1] });
    lockstep.createDisplay(canvas, square).draw();
    return [natural, half, [canvas.clientWidth, canvas.clientHeight]];
  });
  expect(sizes).toEqual([
    [40, 30, 80, 60],
    [200, 150, 400, 300],
    [200, 200],
  ]);
});

test("it draws on an OffscreenCanvas", async () => {
  const page = await open({ options: { backend: "canvas" } });
  const [backend, color] = await page.evaluate(() => {
    const offscreen = new OffscreenCanvas(160, 120);
    const other = lockstep.createDisplay(offscreen, level);
    put("red", 2, 2, 9, 9);
    other.draw(game, { cursors: [] });
    const copy = new OffscreenCanvas(160, 120).getContext("2d");
    copy.drawImage(offscreen, 0, 0);
    return [other.backend, [...copy.getImageData(26, 26, 1, 1).data.slice(0, 3)]];
  });
  expect([backend, hueOf(color)]).toEqual(["webgl2", "red"]);
});
