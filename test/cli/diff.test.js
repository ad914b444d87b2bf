import { readFileSync } from "node:fs";
import { decode } from "fast-png";
import { describe, expect, it } from "vitest";
import { saveSnapshot, toHexa } from "../../dist/index.js";
import { folderWith } from "../liquid/formats/command-line.js";
import { battle, commandsAt, NODE, recordBattle, woundFirstFighter } from "../liquid/formats/helpers.js";

describe("diff", () => {
  it("exits 0 for one state as bytes and as hexa", async () => {
    const bytes = saveSnapshot(await battle(20));
    const result = folderWith({ a: bytes, b: toHexa(bytes) }).run("diff", "a", "b");
    expect(result).toEqual({ status: 0, stdout: "They agree.\n", stderr: "" });
  });

  it("names a differing cell, and marks it and no other in the picture", async () => {
    const game = await battle(20);
    const a = saveSnapshot(game);
    const { x, y } = woundFirstFighter(game);
    const { run, path } = folderWith({ a, b: saveSnapshot(game) });
    const { status, stdout } = run("diff", "a", "b", "--png", "diff.png");
    expect(stdout).toContain(`wounds: 1 cell\n  (${x}, ${y}) health: `);
    expect(status).toBe(1);
    const { width, height, data } = decode(readFileSync(path("diff.png")));
    const scale = height / game.level.height;
    const marked = new Set();
    for (let at = 0; at < width * height; at++) {
      if (String(data.subarray(at * 4, at * 4 + 3)) !== "255,160,0") continue;
      marked.add(
        String([
          Math.floor(((at % width) - width) / scale) + game.level.width,
          Math.floor(at / width / scale),
        ]),
      );
    }
    expect([...marked]).toEqual([`${x},${y}`]);
  });

  it("names the round at which two replays part and the commands that cause it, also in JSON", async () => {
    const script = (round) => (round === 33 ? [`33 ${NODE} SET 1000 1 2 0 0`] : commandsAt(round));
    const { run } = folderWith({ a: await recordBattle(60), b: await recordBattle(60, { script }) });
    expect(run("diff", "a", "b").stdout).toMatch(
      /part at round 34, in header[^]*only in b: 33 \w+ SET 1000 1 2 0 0/,
    );
    const { status, stdout } = run("diff", "a", "b", "--json");
    expect(JSON.parse(stdout)).toMatchObject({
      equal: false,
      cause: "commands",
      round: 34,
      states: { a: { round: 34 } },
    });
    expect(status).toBe(1);
  });

  it("does not draw over a snapshot", async () => {
    const a = saveSnapshot(await battle(1));
    const { run, path } = folderWith({ a, b: saveSnapshot(await battle(2)) });
    expect(run("diff", "a", "b", "--png", "a").status).toBe(2);
    expect(Buffer.compare(readFileSync(path("a")), a)).toBe(0);
  });

  it("exits 2 and names the file that it cannot read", async () => {
    const bytes = saveSnapshot(await battle(1));
    const result = folderWith({ a: bytes, b: bytes.subarray(0, 100) }).run("diff", "a", "b");
    expect(result).toMatchObject({
      status: 2,
      stderr: "error: b: the snapshot is cut short after 100 bytes\n",
    });
  });
});
