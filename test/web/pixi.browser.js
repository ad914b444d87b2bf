import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { launchChromium } from "./browser.js";
import { serveScript } from "./bundled-page.js";
import { hueOf, screenOf } from "./pixels.js";

test("in the PixiJS example, the red army follows the pointer and covers the star", async () => {
  const [server, browser] = await Promise.all([
    serveScript(readFileSync(new URL("../../examples/pixi/main.js", import.meta.url), "utf8")),
    launchChromium(),
  ]);
  onTestFinished(() => Promise.all([browser.close(), server.close()]));
  const page = await browser.newPage({ viewport: { width: 720, height: 480 } });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  await page.goto(server.url);
  const star = async () => (await screenOf(page))(360, 120);
  await expect.poll(async () => hueOf((await screenOf(page))(72, 48))).toBe("red");
  expect(await star()).toEqual([255, 255, 255]);
  await page.mouse.move(360, 120);
  await expect.poll(async () => hueOf(await star())).toBe("red");
  expect(errors).toEqual([]);
});
