// The built game, played in rooms.
import { expect, test } from "vitest";
import {
  armiesOf,
  chooseBox,
  expectArmyAt,
  focusOf,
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

const { open, relay } = useGame();

/** Opens a room on the small map, and waits in its lobby. */
async function hostBox({ title = "Box", rules, password = "", ...options } = {}) {
  const page = await open({ choices: { name: "Ann" }, ...options });
  await chooseBox(page, title, rules);
  await page.click("#online");
  await page.fill("#room-title", title);
  await page.fill("#room-password", password);
  await page.click("#host");
  await page.locator("#ready").waitFor();
  return page;
}

async function start(...pages) {
  for (const page of pages) await expect.poll(() => page.locator("#peers strong").count()).toBe(pages.length);
  for (const page of pages) await page.locator("#ready").waitFor();
  for (const page of pages) await page.click("#ready");
  for (const page of pages) await expect.poll(roundOf(page)).toBeGreaterThan(10);
}

test("two players meet in a locked room, chat, play, pause, reload, finish and play again", async () => {
  const rules = { "fighter-attack": 10000, "team-profile-blue-aggressive": 5, "weapon-charge-max": 100 };
  const host = await hostBox({ password: "sesame", rules });
  const guest = await open({ choices: { name: "Bo" } });
  const pages = [host, guest];

  // The guest uses the keyboard alone.
  await tabTo(guest, "#online");
  await guest.keyboard.press("Enter");
  await tabTo(guest, "#room-list button");
  expect(await guest.textContent("#room-list small")).toBe("Box · 1 player · waiting · password");
  await guest.keyboard.press("Enter");
  for (const [title, password] of [
    ["This room is locked", "barley"],
    ["That password is wrong", "sesame"],
  ]) {
    await expect.poll(textOf(guest, "lock-title")).toBe(title);
    await guest.keyboard.type(`${password}\n`);
  }
  await expect.poll(textOf(guest, "lobby-pickers")).toContain("You are green");
  await tabTo(guest, "#lobby-pickers :checked");
  await guest.keyboard.press("ArrowRight");
  await expect.poll(() => host.locator("#peers i").last().getAttribute("title")).toBe("blue");
  await guest.keyboard.type("tgood luck\n");
  await expect.poll(textOf(host, "chat")).toBe("Bo good luck");
  await expect.poll(textOf(host, "peers")).toMatch(/Bo\d+ ms/);
  await host.selectOption("#lobby-mode", "last");
  await expect.poll(() => guest.inputValue("#lobby-mode")).toBe("last");
  await tabTo(guest, "#ready");
  await guest.keyboard.press("Enter");
  await expect.poll(textOf(host, "lobby-status")).toBe("Waiting for you.");
  await host.click("#ready");
  await guest.locator("#countdown").waitFor();
  await expect.poll(roundOf(host)).toBeGreaterThan(1);
  await host.mouse.move(...(await spot(host, 0.3, 0.5)));
  await guest.keyboard.down("ArrowDown");
  await expectArmyAt(guest, "red", 0.3, 0.5);
  await expectArmyAt(host, "blue", 0.9, 0.92);
  await guest.keyboard.up("ArrowDown");
  await host.locator(".rack.ready").waitFor();
  await host.keyboard.press("Space");
  await expect.poll(textOf(guest, "news")).toContain("Ann fires steal");

  await guest.keyboard.press("Escape");
  await expect.poll(textOf(host, "sheet-note")).toBe("By Bo, for everyone.");
  await guest.reload();
  await expect.poll(focusOf(guest)).toBe("resume");
  const armies = await armiesOf(guest);
  expect(armies.Bo).toBeLessThan(armies.Ann);
  await expect.poll(() => armiesOf(host)).toEqual(armies);
  const shown = await shownChecksum(guest);
  await guest.keyboard.press("Enter");

  await host.locator("#sheet").waitFor({ state: "hidden" });
  await host.mouse.move(...(await spot(host, 0.99, 0.99)));
  for (const page of pages) await expect.poll(focusOf(page)).toBe("again");
  expect(await host.textContent("#sheet-title")).toBe("You win!");
  expect(await guest.textContent("#sheet-title")).toBe("Ann wins");
  expect(await guest.textContent("#result-teams")).toContain("Boyou, out0");
  await guest.keyboard.press("Enter");
  await expect.poll(textOf(guest, "lobby-status")).toBe("Waiting for Ann.");

  // The room has moved on, but the host still has the result and its replay.
  await expect.poll(textOf(host, "sheet-note")).toBe("Bo wants a rematch.");
  const { replay } = await saveReplay(host);
  expect(replay.seek(shown.round).checksum()).toBe(shown.checksum);
  expect(replay.seek(replay.lastRound).winner).toBe("red");
  await tabTo(guest, "#lobby-pickers :checked");
  await guest.keyboard.press("ArrowLeft");
  await expect.poll(textOf(guest, "lobby-pickers")).toContain("You are green");
  await host.click("#again");
  await expectArmyAt(host, "green", 0.9, 0.9);
  const even = (armies.Ann + armies.Bo) / 2;
  await expect.poll(() => armiesOf(guest)).toEqual({ Ann: even, Bo: even });
}, 240_000);

test("a quick match joins a waiting room with bots, a latecomer watches and then gets a seat, and the host can kick", async () => {
  const title = `<img id=planted src=x>&amp;"#? ${"long ".repeat(5)}!`;
  const name = "<b id=planted>Bo</b>";
  const host = await hostBox({ title });
  await host.selectOption("#lobby-bot-count", "1");
  const guest = await open({ device: PHONE, choices: { name } });
  await guest.tap("#online");
  await expect.poll(textOf(guest, "room-list")).toContain(title);
  expect(await overflowOf(guest)).toBe(0);
  await guest.tap("#quick-match");
  await guest.fill("#line", title);
  await guest.keyboard.press("Enter");
  await expect.poll(textOf(host, "chat")).toBe(`${name} ${title}`);
  expect(await overflowOf(guest)).toBe(0);
  await start(host, guest);
  await expect.poll(async () => Object.keys(await armiesOf(guest)).sort()).toEqual([name, "Ann", "Blue"]);
  expect(await guest.textContent("#title")).toBe(title);
  for (const page of [host, guest]) expect(await page.locator("#planted").count()).toBe(0);
  expect(await overflowOf(guest)).toBe(0);

  await guest.goBack();
  await guest.tap("#kept-return");
  await expect.poll(textOf(guest, "subtitle")).toBe(`${title} · 2 players`);
  const late = await open({ address: host.url(), choices: { name: "Cy" } });
  await expect.poll(textOf(late, "subtitle")).toBe(`${title} · watching`);

  await guest.tap("#pause");
  await guest.tap("#quit");
  await expect.poll(textOf(host, "sheet-note")).toBe("The other players have left.");
  await late.click("#to-lobby");
  await expect.poll(textOf(late, "lobby-pickers")).toContain("You are green");
  await host.getByLabel("Kick Cy").click();
  await expect.poll(textOf(late, "toast")).toBe("The host has removed you from the room.");
  await late.goto(host.url());
  await expect.poll(textOf(late, "toast")).toBe("The host has removed you from that room.");
  await late.goto(new URL("?room=nowhere", late.url()).href);
  await expect.poll(textOf(late, "toast")).toBe("That room has closed.");
}, 240_000);

// This stops the relay, so it is the last test.
test("a slow machine, a broken line and a lost relay are told plainly, and the match can still be saved", async () => {
  const line = { isDown: false, sockets: [] };
  const connect = (socket) =>
    line.isDown ? socket.close() : line.sockets.push(socket, socket.connectToServer());
  const page = await hostBox({ before: (page) => page.routeWebSocket(/relay/, connect) });
  await start(page);

  const hold = () => {
    for (const end = performance.now() + 5000; performance.now() < end;);
  };
  const held = Promise.all(page.workers().map((worker) => worker.evaluate(hold)));
  await expect.poll(textOf(page, "warning")).toMatch(/^This machine is \d+ seconds? behind/);
  await held;
  await expect.poll(textOf(page, "warning")).toBe("");

  line.isDown = true;
  await Promise.all(line.sockets.map((socket) => socket.close()));
  await expect.poll(textOf(page, "warning")).toBe("The line is down. Reconnecting…");
  const round = await roundOf(page)();
  line.isDown = false;
  await expect.poll(roundOf(page)).toBeGreaterThan(round + 10);
  await expect.poll(textOf(page, "warning")).toBe("");

  await relay().close();
  await expect.poll(textOf(page, "sheet-title")).toBe("The line is down");
  expect((await saveReplay(page)).replay.lastRound).toBeGreaterThan(round);
  await page.click("#quit");
  await page.click("#online");
  await expect.poll(textOf(page, "rooms-note")).toMatch(/^No relay answers/);
}, 240_000);
