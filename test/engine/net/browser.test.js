// Runs where Chromium is on the path or named by CHROMIUM_PATH, and is skipped elsewhere.
import { once } from "node:events";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { createRoom } from "../../../dist/liquid/net/index.js";
import { startRelay } from "../../../dist/node/index.js";
import { findChromium } from "../../web/browser.js";
import { openLevel } from "./world.js";

const executablePath = findChromium();
const FLAGS = [
  // Any name but localhost makes a page on plain HTTP an insecure context. No other name resolves.
  "--host-resolver-rules=MAP game.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  "--no-proxy-server",
  "--allow-loopback-in-peer-connection",
  "--disable-features=WebRtcHideLocalIpsWithMdns",
];

describe.skipIf(!executablePath)("in Chromium", () => {
  let browser, server;

  beforeAll(async () => {
    const contents =
      'export * from "./liquid/net/index.js"; export { createLevel } from "./liquid/level/index.js";';
    const stdin = { contents, resolveDir: fileURLToPath(new URL("../../../dist", import.meta.url)) };
    const { outputFiles } = await build({ stdin, bundle: true, format: "esm", write: false });
    const html = `<script type="module">import * as net from "/net.js"; globalThis.net = net;</script>`;
    server = createServer(({ url }, response) => {
      const [type, body] = url === "/net.js" ? ["text/javascript", outputFiles[0].text] : ["text/html", html];
      response.setHeader("content-type", type).end(body);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    const { chromium } = await import("playwright-core");
    browser = await chromium.launch({ executablePath, args: FLAGS });
  });

  afterAll(async () => {
    await browser?.close();
    server?.close();
  });

  async function open(host, permissions) {
    const page = await browser.newPage({ permissions });
    onTestFinished(() => page.close());
    await page.goto(`http://${host}:${server.address().port}/`);
    return page;
  }

  it("a page on plain HTTP lists a relay's rooms, joins one with a password, and agrees with Node", async () => {
    const relay = await startRelay({ port: 0 });
    onTestFinished(relay.close);
    const host = await createRoom(relay.sequencer, {
      level: openLevel(),
      password: "sesame",
      threads: false,
    });
    onTestFinished(() => host.close());
    host.addCursor("red");
    const page = await open("game.test");
    const seen = await page.evaluate(async (url) => {
      const [{ name }] = await globalThis.net.listRooms(url);
      const session = await globalThis.net.joinRoom(url, { room: name, password: "sesame" });
      session.addCursor("blue");
      await new Promise((resolve) =>
        session.pilot.on("confirmed", ({ node }) => node === session.node && resolve()),
      );
      const checksums = await new Promise((resolve) => session.pilot.on("round", resolve));
      return { checksums, threads: session.pilot.threads, hasSubtle: "subtle" in crypto };
    }, relay.url);
    expect(seen).toMatchObject({ threads: true, hasSubtle: false });
    await vi.waitFor(
      () => expect(host.pilot.checksumsAt(seen.checksums.round)).toEqual(seen.checksums),
      20_000,
    );
  });

  it("two peer connections carry a game, its level and the largest message", async () => {
    // Only with this permission does Chromium offer the loopback interface.
    const page = await open("127.0.0.1", ["microphone"]);
    const seen = await page.evaluate(async () => {
      const { createLevel, createRoom, createSequencer, dataChannelTransport, joinRoom } = globalThis.net;
      const ends = [new RTCPeerConnection(), new RTCPeerConnection()];
      const pair = (id) =>
        ends.map((end) => dataChannelTransport(end.createDataChannel("", { negotiated: true, id })));
      const [[near, far], [sender, receiver]] = [pair(0), pair(1)];
      const describe = async (end) => {
        await end.setLocalDescription();
        while (end.iceGatheringState !== "complete") await new Promise((resolve) => setTimeout(resolve, 10));
        const { type, sdp } = end.localDescription;
        const onLoopback = (line) => !line.startsWith("a=candidate") || line.includes(" 127.0.0.1 ");
        return { type, sdp: sdp.split("\r\n").filter(onLoopback).join("\r\n") };
      };
      await ends[1].setRemoteDescription(await describe(ends[0]));
      await ends[0].setRemoteDescription(await describe(ends[1]));

      const noise = crypto.getRandomValues(new Uint8Array(65_536));
      sender.send(noise);
      const echo = await new Promise((resolve, close) => receiver.listen({ message: resolve, close }));
      const floor = noise.map((_, cell) => cell % 256 < 16 && cell < 4096);
      const level = createLevel({ width: 256, height: 256, floor, terrain: { glue: noise } });
      const sequencer = createSequencer();
      sequencer.accept(far);
      const host = await createRoom(sequencer, { room: "r", level, threads: false });
      const guest = await joinRoom(near, { room: "r", threads: false });
      guest.addCursor("blue");
      await new Promise((resolve) => host.pilot.on("confirmed", resolve));
      sequencer.close();
      const { code } = await new Promise((resolve) => guest.on("ended", resolve));
      await Promise.all([host.pilot.idle(), guest.pilot.idle()]);
      const checksums = [host, guest].map(({ pilot }) => pilot.checksumsAt().checksum);
      return { intact: echo.join() === noise.join(), code, checksums };
    });
    expect(seen).toMatchObject({ intact: true, code: "sequencer-lost" });
    expect(seen.checksums[1]).toBe(seen.checksums[0]);
  });
});
