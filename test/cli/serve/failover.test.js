import { describe, expect, it } from "vitest";
import * as engine from "../../../dist/engine/index.js";
import * as liquid from "../../../dist/liquid/net/index.js";
import { relayConnector } from "../../../dist/node/index.js";
import { tag } from "../../engine/net/game-world.js";
import { openLevel } from "../../engine/net/world.js";
import { ask, enter } from "../../node/relay/helpers.js";
import { eventually, serve, urlOf } from "./helpers.js";

const GAMES = [
  {
    name: "a user's game",
    api: engine,
    given: { game: tag, create: {} },
    act: (peer) => peer.send("shot"),
    effect: "shot",
  },
  {
    name: "Liquid War",
    api: liquid,
    given: { create: { level: openLevel() } },
    act: (peer, index) => peer.addCursor(["red", "green", "blue"][index]),
    effect: "joined",
  },
];

describe.each(GAMES)("$name, when its relay's process is killed", ({ api, given, act, effect }) => {
  it("goes on at the spare, with what was sent in between", async () => {
    const relays = [serve("--port", "0"), serve("--port", "0")];
    const urls = await Promise.all(relays.map((relay) => urlOf(relay)));
    const peers = [];
    while (peers.length < 3) {
      const connectors = urls.map((url) => relayConnector(url));
      peers.push(await enter(api.joinRoom, connectors, { ...given, room: "r", password: "word" }));
    }
    const effects = peers.map(() => []);
    for (const [index, { pilot }] of peers.entries()) {
      pilot.on("confirmed", (event) => event.type === effect && effects[index].push(event));
    }
    await eventually(() => peers.every(({ room }) => room.round > 20));

    relays[0].child.kill("SIGKILL");
    await relays[0].exit;
    peers.forEach(act);
    await eventually(() => effects.every(({ length }) => length >= peers.length));

    const round = Math.max(...peers.map(({ room }) => room.round)) + 10;
    await eventually(() => peers.every(({ pilot }) => pilot.checksumsAt(round)));
    expect(new Set(peers.map(({ pilot }) => pilot.checksumsAt(round).checksum)).size).toBe(1);
    expect(effects[0]).toHaveLength(peers.length);
    expect(effects).toEqual(peers.map(() => effects[0]));
    expect(JSON.parse((await ask({ url: urls[1] }, "/rooms")).body).rooms).toMatchObject([
      { name: "r", players: 3 },
    ]);
  });
});
