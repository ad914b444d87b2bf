// The game as `npm run web` serves it: from its source, with the library's modules as they are.
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { loadReplay } from "../../dist/index.js";
import { startGameServer } from "../../examples/web/server.mjs";
import { textOf, useGame } from "./page.js";

const { open } = useGame(() => startGameServer({ port: 0 }));

test("the development server offers its relay's list of rooms", async () => {
  const page = await open();
  await page.click("#online");
  await expect.poll(textOf(page, "rooms-note")).toMatch(/^No room is open/);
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
