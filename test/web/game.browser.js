import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { listMaps, loadMap, loadReplay } from "../../dist/index.js";
import {
  boxFiles,
  chooseBox,
  drop,
  expectArmyAt,
  PHONE,
  roundOf,
  saveReplay,
  shownChecksum,
  spot,
  textOf,
  useGame,
} from "./page.js";

const { open, relay } = useGame();

async function playBox(device) {
  const page = await open("", device);
  await chooseBox(page);
  await page.click("#play");
  await expect.poll(roundOf(page)).toBeGreaterThan(1);
  return page;
}

const overflowOf = (page) =>
  page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);

describe("against bots", () => {
  test("a bundled map can be chosen and plays on Web Workers, without special headers", async () => {
    const page = await open();
    await page.getByText("Hourglass").click();
    expect(await page.locator(".card canvas").count()).toBe(
      (await listMaps()).filter((map) => map.location === "bundled").length,
    );
    await page.click("#play");
    await expect.poll(roundOf(page)).toBeGreaterThan(100);
    expect(await page.textContent("#engine")).toBe("wasm, Web Workers");
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
    expect(page.workers()).toHaveLength(["reference", "draft", "bots"].length);
    const { replay } = await saveReplay(page);
    expect(replay.level.checksum).toBe((await loadMap("hourglass")).checksum);
    const commands = Array.from({ length: replay.lastRound }, (_, round) => replay.commandsAt(round)).flat();
    expect(commands).toContainEqual(expect.objectContaining({ type: "set", node: "b070b070b070b070" }));
    await page.click("#leave");
    await expect.poll(() => page.workers().length).toBe(0);
  });

  test("the mouse and the keys move the army, and fire its weapons", async () => {
    const page = await playBox();
    await page.mouse.move(...(await spot(page, 0.75, 0.25)));
    await expectArmyAt(page, "red", 0.75, 0.25);
    await page.keyboard.down("ArrowLeft");
    await expectArmyAt(page, "red", 0.1, 0.25);
    await page.keyboard.up("ArrowLeft");

    await page.locator("#weapons.ready").waitFor();
    await page.keyboard.press("Space");
    await expect.poll(textOf(page, "news")).toContain("Red fires steal");
    await page.locator("#weapons.ready").waitFor();
    await page.mouse.click(...(await spot(page, 0.5, 0.5)), { button: "right" });
    await expect.poll(textOf(page, "news")).toContain("Red fires escape");
  });

  test("on a phone, a finger moves the army, a button fires, and nothing is wider than the screen", async () => {
    const page = await playBox(PHONE);
    await page.touchscreen.tap(...(await spot(page, 0.25, 0.75)));
    await expectArmyAt(page, "red", 0.25, 0.75);
    await page.locator("#weapons.ready").waitFor();
    await page.tap("#fire");
    await expect.poll(textOf(page, "news")).toContain("Red fires steal");
    expect(await overflowOf(page)).toBe(0);
    await page.tap("#leave");
    expect(await overflowOf(page)).toBe(0);
  });

  test("a saved match plays in Node, and again in the page, to the checksum that was shown", async () => {
    const page = await playBox();
    await page.mouse.move(...(await spot(page, 0.5, 0.5)));
    await expectArmyAt(page, "red", 0.5, 0.5);
    await page.click("#pause");
    const { bytes, replay } = await saveReplay(page);
    const last = { round: replay.lastRound, checksum: replay.seek(replay.lastRound).checksum() };
    await expect.poll(() => shownChecksum(page)).toEqual(last);

    for (const watch of [() => page.click("#watch"), () => drop(page, { "match.replay": bytes })]) {
      await watch();
      await expect.poll(textOf(page, "subtitle")).toBe("Replay");
      await expect.poll(() => shownChecksum(page)).toEqual(last);
      await page.click("#pause");
      await page.locator("#seek").fill("10");
      await expect
        .poll(() => shownChecksum(page))
        .toEqual({ round: 10, checksum: replay.seek(10).checksum() });
      await page.click("#leave");
    }
  });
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
  await page.click("#play");
  expect((await saveReplay(page)).replay.level.checksum).toBe((await loadMap(folder)).checksum);
});

describe("in a room", () => {
  /** One page opens a room with a map of its own, and another follows its link. */
  async function openRoom(room, title) {
    const host = await open();
    await chooseBox(host, title);
    await host.fill("#room", room);
    await host.click("#host");
    await expect.poll(textOf(host, "subtitle")).toBe(`${room} · only you so far`);
    const guest = await open(host.url());
    for (const page of [host, guest]) await expect.poll(textOf(page, "subtitle")).toBe(`${room} · 2 players`);
    return [host, guest];
  }

  test("two pages see each other's armies move, and agree on the checksums", async () => {
    const pages = await openRoom("duel");
    const [host, guest] = pages;
    await host.mouse.move(...(await spot(host, 0.75, 0.25)));
    await guest.mouse.move(...(await spot(guest, 0.25, 0.75)));
    await expectArmyAt(guest, "red", 0.75, 0.25);
    await expectArmyAt(host, "green", 0.25, 0.75);

    const shown = await Promise.all(pages.map(shownChecksum));
    const latest = Math.max(...shown.map(({ round }) => round));
    for (const page of pages) {
      await expect.poll(roundOf(page)).toBeGreaterThan(latest);
      const { replay } = await saveReplay(page);
      for (const { round, checksum } of shown) expect(replay.seek(round).checksum()).toBe(checksum);
    }
    await guest.click("#leave");
    await expect.poll(textOf(host, "subtitle")).toBe("duel · only you so far");
  });

  test("markup in a map's title or a room's name stays text", async () => {
    const room = `<img id=planted src=x>&amp;"#?`;
    const title = `</strong><b id=planted>${"long ".repeat(12)}</b>`;
    for (const page of await openRoom(room, title)) {
      expect(await page.textContent("#title")).toBe(title);
      await drop(page, { "match.replay": (await saveReplay(page)).bytes });
      await expect.poll(textOf(page, "subtitle")).toBe("Replay");
      expect(await page.textContent("#title")).toBe(title);
      expect(await page.locator("#planted").count()).toBe(0);
      expect(await overflowOf(page)).toBe(0);
    }
  });

  // This stops the relay, so it is the last test that plays in a room.
  test("the loss of the relay is shown, and the match can still be saved", async () => {
    const page = await open("?room=last");
    await expect.poll(roundOf(page)).toBeGreaterThan(5);
    await relay().close();
    await expect.poll(textOf(page, "banner-text")).toMatch(/^Disconnected: /);
    expect((await saveReplay(page)).replay.lastRound).toBeGreaterThan(5);
  });
});

test("the golden replays give Node's checksums on both backends", async () => {
  const folder = new URL("../golden/", import.meta.url);
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".replay"));
  expect(names).not.toEqual([]);

  /** Runs in Node and, as text, in the page. */
  async function playThrough({ loadReplay }, bytes, backend) {
    const replay = await loadReplay(new Uint8Array(bytes), { backend });
    const game = replay.seek(replay.firstRound);
    const checksums = [game.backend];
    while (game.round < replay.lastRound) {
      game.advance(replay.commandsAt(game.round));
      checksums.push(game.checksum());
    }
    return checksums;
  }

  const page = await open();
  const library = JSON.stringify(`/@fs${new URL("../../dist/index.js", import.meta.url).pathname}`);
  for (const name of names) {
    const bytes = [...readFileSync(fileURLToPath(new URL(name, folder)))];
    const [, ...expected] = await playThrough({ loadReplay }, bytes, "wasm");
    for (const backend of ["wasm", "js"]) {
      const code = `import(${library}).then((library) => (${playThrough})(library, [${bytes}], "${backend}"))`;
      expect(await page.evaluate(code), name).toEqual([backend, ...expected]);
    }
  }
});
