// The built game, played on one computer.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { createLevel, listMaps, loadMap, ONE_WAY } from "../../dist/index.js";
import {
  armiesOf,
  boxFiles,
  chooseBox,
  drop,
  expectArmyAt,
  focusOf,
  lookAtField,
  overflowOf,
  PHONE,
  roundOf,
  saveReplay,
  shownChecksum,
  spot,
  tabTo,
  textOf,
  useGame,
} from "./page.js";

const { open } = useGame();

async function playBox(options, rules) {
  const page = await open(options);
  await chooseBox(page, "Box", rules);
  await page.click("#play");
  await expect.poll(roundOf(page)).toBeGreaterThan(1);
  return page;
}

const shotsHeard = (page) => page.evaluate(() => window.tones.filter((wave) => wave === "sawtooth").length);
const commandsOf = (replay) =>
  Array.from({ length: replay.lastRound - replay.firstRound }, (_, at) =>
    replay.commandsAt(replay.firstRound + at),
  ).flat();

describe("against bots", () => {
  test("choices outlive a change of map and a reload, and the match plays on Web Workers without special headers", async () => {
    const page = await open();
    await page.selectOption("#bots", "2");
    await page.getByTitle("Cyan").first().check();
    expect(await page.textContent("#pickers")).toContain("turboYour army moves");
    await page.getByText("Marsh").click();
    await page.reload();
    await expect.poll(textOf(page, "chosen-title")).toBe("Marsh");
    expect(await page.locator(".card canvas").count()).toBe(
      (await listMaps()).filter((map) => map.location === "bundled").length,
    );
    await page.click("#play");
    await expect.poll(roundOf(page)).toBeGreaterThan(30);
    expect(await page.textContent("#engine")).toBe("wasm, Web Workers");
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
    expect(page.workers()).toHaveLength(["reference", "draft", "bots"].length);

    const { replay } = await saveReplay(page);
    const marsh = await loadMap("marsh");
    expect(replay.level.checksum).toBe(
      createLevel({ ...marsh, rules: { ...marsh.rules, "total-time": 180 } }).checksum,
    );
    expect(
      replay
        .seek(replay.firstRound)
        .teams()
        .map(({ color }) => color),
    ).toEqual(["red", "green", "cyan"]);
    expect(commandsOf(replay)).toContainEqual(expect.objectContaining({ type: "set", cursor: "b071" }));
    await page.click("#quit");
    await expect.poll(() => page.workers().length).toBe(0);
  });

  test("the mouse steers, fires and zooms, and a shot sounds once unless the game is muted", async () => {
    const page = await playBox();
    const [x, y] = await spot(page, 0.7, 0.3);
    await page.mouse.move(x, y);
    await expectArmyAt(page, "red", 0.7, 0.3);
    await page.locator(".rack.ready").waitFor();
    await page.mouse.click(x, y, { button: "right" });
    await expect.poll(textOf(page, "news")).toContain("Red fires escape");
    expect(await shotsHeard(page)).toBe(1);

    await page.keyboard.press("m");
    await expect.poll(() => page.mouse.click(x, y).then(textOf(page, "news"))).toContain("Red fires steal");
    expect(await shotsHeard(page)).toBe(1);

    const rival = page.locator("#marks div", { hasNotText: "You" });
    const apart = async () => (await rival.boundingBox()).y - y;
    const before = await apart();
    await page.mouse.wheel(0, -120);
    await expect.poll(async () => (await apart()) / before).toBeCloseTo(2 ** (1 / 3), 1);
    await page.click("#fullscreen");
    await expect.poll(() => page.evaluate(() => document.fullscreenElement !== null)).toBe(true);
  });

  test("the keyboard alone sets up a match, steers, pauses, wins and plays again", async () => {
    const page = await open();
    await chooseBox(page, "Box", {
      "fighter-attack": 10000,
      "team-profile-green-handicap": 10,
      "team-profile-green-aggressive": 5,
    });
    await tabTo(page, "#mode");
    await page.keyboard.press("ArrowUp");
    await page.keyboard.press("Shift+Tab");
    await tabTo(page, "#play");
    await page.keyboard.press("Enter");
    await expect.poll(roundOf(page)).toBeGreaterThan(1);
    for (const key of ["Escape", "p"]) {
      await page.keyboard.press(key);
      await expect.poll(focusOf(page)).toBe("resume");
      await page.keyboard.press(key);
      await page.locator("#sheet").waitFor({ state: "hidden" });
    }
    for (const key of ["ArrowRight", "s"]) await page.keyboard.down(key);
    await expect.poll(focusOf(page)).toBe("again");
    for (const key of ["ArrowRight", "s"]) await page.keyboard.up(key);
    expect(await page.textContent("#sheet-title")).toBe("You win!");
    expect(await page.textContent("#result-teams")).toMatch(/Redyou.*Greenout0/);
    await page.keyboard.press("Enter");
    await expect.poll(async () => (await armiesOf(page)).Green).toBeGreaterThan(0);
    await page.goBack();
    expect(await page.textContent(".card:has(:checked) small")).toBe("★ 1 win");
  });

  test("two players share the screen, one with keys and one with a gamepad", async () => {
    const plugIn = () => {
      window.pad = {
        index: 0,
        axes: [0, 0],
        buttons: Array.from({ length: 16 }, () => ({ pressed: false })),
      };
      navigator.getGamepads = () => [null, window.pad];
      dispatchEvent(new Event("gamepadconnected"));
    };
    const page = await open({ choices: { players: "2" } });
    const press = (button) =>
      page.evaluate(async (button) => {
        for (const pressed of [false, true, false]) {
          window.pad.buttons[button].pressed = pressed;
          for (let frames = 0; frames < 2; frames++) await new Promise(requestAnimationFrame);
        }
      }, button);
    await chooseBox(page);
    await page.evaluate(plugIn);
    await press(0);
    await expect.poll(roundOf(page)).toBeGreaterThan(1);
    await page.keyboard.down("s");
    await page.evaluate(() => (window.pad.axes = [0, 1]));
    await expectArmyAt(page, "red", 0.1, 0.92);
    await expectArmyAt(page, "blue", 0.9, 0.92);
    await page.locator(".rack.ready").nth(1).waitFor();
    await page.keyboard.press("Space");
    await expect.poll(textOf(page, "news")).toContain("Player 1 fires steal");
    await press(1);
    await expect.poll(textOf(page, "news")).toContain("Player 2 fires control");
    await press(9);
    await expect.poll(focusOf(page)).toBe("resume");
    await press(13);
    expect(await focusOf(page)()).toBe("again");
  });

  test("on an upright phone the field fills most of the screen, and fingers steer, fire and zoom", async () => {
    const page = await playBox({ device: PHONE });
    const { map } = await lookAtField(page);
    expect((map.width * map.height) / (PHONE.viewport.width * PHONE.viewport.height)).toBeGreaterThan(0.7);
    await page.touchscreen.tap(...(await spot(page, 0.25, 0.4)));
    await expectArmyAt(page, "red", 0.25, 0.4);
    await page.locator(".rack.ready").waitFor();
    await page.locator(".weapon").first().tap();
    await expect.poll(textOf(page, "news")).toContain("Red fires steal");
    const devtools = await page.context().newCDPSession(page);
    for (const [type, reach] of [
      ["touchStart", 50],
      ["touchMove", 100],
    ]) {
      await devtools.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: [
          { x: 180, y: 350 - reach },
          { x: 180, y: 350 + reach },
        ],
      });
    }
    await devtools.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await expect.poll(async () => (await lookAtField(page)).map.height).toBeGreaterThan(map.height + 20);
    expect(await overflowOf(page)).toBe(0);
    await page.tap("#back");
    expect(await overflowOf(page)).toBe(0);
  });

  test("a replay reaches the checksum that was shown, and neither it, Back nor a reload loses the match", async () => {
    const page = await playBox();
    await page.mouse.move(...(await spot(page, 0.5, 0.5)));
    await expectArmyAt(page, "red", 0.5, 0.5);
    const { bytes, replay } = await saveReplay(page);
    const last = { round: replay.lastRound, checksum: replay.seek(replay.lastRound).checksum() };
    const expectMatch = async () => {
      await expect.poll(textOf(page, "subtitle")).toBe("Against 1 bot");
      await expect.poll(() => shownChecksum(page)).toEqual(last);
      await page.locator("#resume").waitFor();
    };

    for (const watch of [() => page.click("#watch"), () => drop(page, { "match.replay": bytes })]) {
      await watch();
      await expect.poll(textOf(page, "subtitle")).toBe("Replay");
      await page.click("#pause");
      for (const round of [last.round, 10]) {
        await page.locator("#seek").fill(String(round));
        await expect
          .poll(() => shownChecksum(page))
          .toEqual({ round, checksum: replay.seek(round).checksum() });
      }
      await page.click("#back");
      await expectMatch();
    }
    await page.goBack();
    await page.click("#kept-return");
    await expectMatch();
    await page.reload();
    await expectMatch();
    await page.click("#resume");
    await expect.poll(roundOf(page)).toBeGreaterThan(last.round);
  });

  test("where WebGL is slow, the game goes on with the canvas", async () => {
    const slowDown = () => {
      const { drawArrays } = WebGL2RenderingContext.prototype;
      WebGL2RenderingContext.prototype.drawArrays = function (...details) {
        for (const end = performance.now() + 60; performance.now() < end;);
        drawArrays.apply(this, details);
      };
    };
    const page = await playBox({
      choices: { graphics: "auto" },
      before: (page) => page.addInitScript(slowDown),
    });
    await expect.poll(textOf(page, "toast")).toMatch(/^WebGL is slow/);
    await expect.poll(textOf(page, "backend")).toBe("canvas");
    await expectArmyAt(page, "red", 0.1, 0.1);
  });
});

test("a map drawn with the mouse and the keys outlives a reload, saves as a zip, and plays as that zip loads", async () => {
  const page = await open({ choices: { seconds: "map" } });
  await page.click("#edit");
  await page.click("#clear");
  const box = await page.locator("#sketch").boundingBox();
  async function draw(material, [x, y], [toX, toY]) {
    await page.locator(`label:has([value=${material}])`).click();
    await page.mouse.move(box.x + x * box.width, box.y + y * box.height);
    await page.mouse.down();
    await page.mouse.move(box.x + toX * box.width, box.y + toY * box.height);
    await page.mouse.up();
  }
  await draw("wall", [0.3, 0], [0.3, 1]);
  await expect.poll(textOf(page, "editor-note")).toContain("cut off");
  await page.click("#undo");
  await draw("wall", [0.3, 0.1], [0.3, 0.4]);
  await draw("east", [0.1, 0.3], [0.2, 0.3]);
  await page.fill("#map-title", "Cove & <Co>");
  await page.keyboard.press("Tab");
  await page.reload();
  await tabTo(page, "[value=wall]");
  for (const key of ["ArrowRight", "ArrowRight", "Shift+Tab", "Space"]) await page.keyboard.press(key);

  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#export")]);
  const map = await loadMap(readFileSync(await download.path()));
  const at = (plane, x, y) => plane[Math.floor(y * map.height) * map.width + Math.floor(x * map.width)];
  expect([download.suggestedFilename(), map.metadata.title, map.warnings]).toEqual([
    "cove-co.zip",
    "Cove & <Co>",
    [],
  ]);
  expect([at(map.floor, 0.3, 0.25), at(map.floor, 0.7, 0.75), at(map.floor, 0.3, 0.5)]).toEqual([0, 0, 1]);
  expect([at(map.terrain.oneWay, 0.15, 0.3), at(map.terrain.oneWay, 0.85, 0.3)]).toEqual([
    ONE_WAY.east,
    ONE_WAY.west,
  ]);
  expect(at(map.terrain.glue, 0.5, 0.5)).toBe(255);
  await page.click("#try");
  await page.locator("#match").waitFor();
  expect((await saveReplay(page)).replay.level.checksum).toBe(map.checksum);
});

test("a dropped zip or PNG becomes the map, and a broken file is named and changes nothing", async () => {
  const page = await open();
  await drop(page, { "mine.zip": zipSync({ folder: boxFiles("Zipped") }) });
  await expect.poll(textOf(page, "chosen-title")).toBe("Zipped");
  await page.setInputFiles("#file", {
    name: "sketch.png",
    mimeType: "image/png",
    buffer: boxFiles()["map.png"],
  });
  await expect.poll(textOf(page, "chosen-title")).toBe("sketch");
  await drop(page, { "broken.png": boxFiles()["map.png"].subarray(0, 40) });
  await expect.poll(textOf(page, "toast")).toMatch(/^broken\.png: /);
  expect(await page.textContent("#chosen-title")).toBe("sketch");
  await page.reload();
  await expect.poll(textOf(page, "chosen-title")).toBe("sketch");
});

test("a folder dragged from the desktop loads as it does in Node", async () => {
  const folder = fileURLToPath(new URL("../../bench/scenarios/small", import.meta.url));
  const page = await open();
  await page.locator(".card canvas").first().waitFor();
  const devtools = await page.context().newCDPSession(page);
  const data = { items: [], files: [folder], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await devtools.send("Input.dispatchDragEvent", { type, x: 300, y: 300, data });
  }
  await expect.poll(textOf(page, "chosen-title")).toBe("small");
  await page.selectOption("#seconds", "map");
  await page.click("#play");
  await page.locator("#match").waitFor();
  expect((await saveReplay(page)).replay.level.checksum).toBe((await loadMap(folder)).checksum);
});
