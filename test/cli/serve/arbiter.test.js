import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { joinRoom } from "../../../dist/engine/index.js";
import { verifyReplay } from "../../../dist/index.js";
import duel from "../../node/arbiter/game.mjs";
import { GAME } from "../../node/arbiter/helpers.js";
import { enter, makeFolder, play } from "../../node/relay/helpers.js";
import { eventually, launch, MAIN, serve, urlOf } from "./helpers.js";

describe("serve --arbiter", () => {
  it("logs a named game's result, and leaves replays that verify accepts when it is killed", async () => {
    const folder = makeFolder();
    const [config, kept] = ["relay.json", "kept"].map((name) => join(folder, name));
    writeFileSync(
      config,
      JSON.stringify({ "record-dir": "kept", "room-rules": { permissions: { pause: "nobody" } } }),
    );
    const relay = serve(
      "--port=0",
      "--arbiter",
      "--game",
      fileURLToPath(GAME),
      "--config",
      config,
      "--log-format=json",
    );
    const url = await urlOf(relay);
    const liquid = await play(url, { reconnectTimeout: 0 });
    liquid.addCursor("red");
    await expect(liquid.pause()).rejects.toMatchObject({ code: "not-allowed" });
    const winner = await enter(joinRoom, url, { game: duel, room: "duel", create: { setup: { goal: 1 } } });
    winner.send("shot");
    const result = JSON.parse(await eventually(() => /^.*"type":"result".*\n/m.exec(relay.stderr)?.[0]));
    expect(result).toMatchObject({ room: "duel", winners: [winner.node], arbitrated: true });

    const others = () =>
      readdirSync(kept).filter((name) => !name.startsWith(".") && !result.replays[0].endsWith(name));
    const file = join(kept, await eventually(() => others()[0]));
    await eventually(async () => (await verifyReplay(readFileSync(file))).lastRound >= 50);
    relay.child.kill("SIGKILL");
    await relay.exit;
    expect(await launch(MAIN, ["verify", file]).exit).toBe(0);
    const { lastRound, checksum } = await verifyReplay(readFileSync(file));
    await eventually(() => liquid.pilot.checksumsAt(lastRound));
    expect(checksum).toBe(liquid.pilot.checksumsAt(lastRound).checksum);
  });

  it("must be given for the settings that need it", async () => {
    const relay = serve("--record-dir", "replays");
    expect(await relay.exit).not.toBe(0);
    expect(relay.stderr).toContain("record-dir is for the arbiter; add --arbiter");
  });
});
