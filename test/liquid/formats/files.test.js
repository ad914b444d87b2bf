import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { afterEach, describe, expect, it, vi } from "vitest";
import { saveSnapshot, toHexa, verifyReplay } from "../../../dist/index.js";
import { readFileBounded, readStoredFile, recordToFile, writeFileAtomic } from "../../../dist/node/files.js";
import { battle, commandsAt, playTo, refusal, scratchFolder } from "./helpers.js";

afterEach(() => vi.restoreAllMocks());

/** Makes the next write stop halfway, as on a full disk. */
function fillDisk() {
  vi.spyOn(fs, "writeFileSync").mockImplementationOnce((descriptor, data) => {
    fs.writeSync(descriptor, data.slice(0, data.length >> 1));
    throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
  });
}

describe("writing a file", () => {
  it("keeps the old content whole, and leaves nothing behind, when the disk fills", () => {
    const path = scratchFolder();
    writeFileAtomic(path("save"), "old");
    fillDisk();
    expect(() => writeFileAtomic(path("save"), "new content")).toThrow(refusal("file-error", "no space"));
    expect(fs.readFileSync(path("save"), "utf8")).toBe("old");
    expect(fs.readdirSync(path())).toEqual(["save"]);
  });

  it.skipIf(process.platform === "win32")("keeps a symbolic link and the permissions", () => {
    const path = scratchFolder();
    fs.writeFileSync(path("save"), "old", { mode: 0o600 });
    fs.symlinkSync("save", path("link"));
    writeFileAtomic(path("link"), "new");
    expect(fs.readFileSync(path("save"), "utf8")).toBe("new");
    expect(fs.statSync(path("save")).mode & 0o777).toBe(0o600);
  });

  it.skipIf(process.platform === "win32")("writes through a chain of links that leads to no file yet", () => {
    const path = scratchFolder();
    fs.mkdirSync(path("deep/down"), { recursive: true });
    fs.symlinkSync("deep/down", path("door"));
    fs.symlinkSync("door/../save", path("second"));
    fs.symlinkSync(path("second"), path("first"));
    writeFileAtomic(path("first"), "new");
    expect(fs.readFileSync(path("deep/save"), "utf8")).toBe("new");
    expect(fs.readlinkSync(path("first"))).toBe(path("second"));
  });

  it("waits for a rename that is refused for a moment, but not for ever", () => {
    const path = scratchFolder();
    const refuse = () => {
      throw Object.assign(new Error("operation not permitted"), { code: "EPERM" });
    };
    vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");
    const rename = vi.spyOn(fs, "renameSync").mockImplementationOnce(refuse).mockImplementationOnce(refuse);
    writeFileAtomic(path("save"), "old");
    rename.mockImplementation(refuse);
    expect(() => writeFileAtomic(path("save"), "new")).toThrow(refusal("file-error", "not permitted"));
    expect([fs.readdirSync(path()), fs.readFileSync(path("save"), "utf8")]).toEqual([["save"], "old"]);
  });

  it("names the file and the cause", () => {
    const path = scratchFolder();
    expect(() => writeFileAtomic(path("no/save"), "")).toThrow(refusal("not-found", path("no/save")));
    expect(() => writeFileAtomic(path(), "")).toThrow(refusal("file-error", "it is a folder"));
  });
});

it("reads a file up to a limit, and names one that is larger, missing or a folder", () => {
  const path = scratchFolder();
  fs.writeFileSync(path("five"), "12345");
  expect(String(readFileBounded(path("five"), 5))).toBe("12345");
  expect(() => readFileBounded(path("five"), 4)).toThrow(refusal("too-large", "limit of 4 bytes"));
  expect(() => readFileBounded(path("six"))).toThrow(refusal("not-found", path("six")));
  expect(() => readFileBounded(path())).toThrow(refusal("file-error", "it is a folder"));
});

it("holds a stored file to the limit of its kind, and reads only the head of any other", async () => {
  const path = scratchFolder();
  const snapshot = saveSnapshot(await battle(0));
  const read = vi.spyOn(fs, "readSync");
  for (const content of [snapshot, toHexa(snapshot), Buffer.from(`\ufeff${toHexa(snapshot)}`, "utf16le")]) {
    fs.writeFileSync(path("save"), content);
    expect(Buffer.from(content).equals(readStoredFile(path("save"), ["snapshot"]))).toBe(true);
    fs.truncateSync(path("save"), 900e6);
    read.mockClear();
    expect(() => readStoredFile(path("save"), ["snapshot", "replay"])).toThrow(refusal("too-large"));
    expect(readStoredFile(path("save"), ["replay"])).toHaveLength(1024);
    expect(read.mock.results.map(({ value }) => value)).toEqual([1024, 1024]);
  }
});

describe("recording to a file", () => {
  it("leaves a playable replay when the process is killed", async () => {
    const file = scratchFolder()("killed.replay");
    const dist = (name) => JSON.stringify(new URL(`../../../dist/${name}`, import.meta.url));
    const program = `
      import { createGame, createLevel } from ${dist("index.js")};
      import { recordToFile } from ${dist("node/files.js")};
      const game = await createGame(createLevel({ width: 9, height: 9, floor: Array(81).fill(1) }));
      const recorder = recordToFile(game, ${JSON.stringify(file)});
      for (;;) {
        game.advance();
        recorder.record();
        if (game.round === 137) process.kill(process.pid, "SIGKILL");
      }`;
    expect(spawnSync(process.execPath, ["--input-type=module", "-e", program]).status).not.toBe(0);
    expect(await verifyReplay(readFileBounded(file))).toMatchObject({
      ok: true,
      complete: false,
      lastRound: 100,
    });
  });

  it("stops at a failed write, so that the file still plays", async () => {
    const file = scratchFolder()("full.replay");
    const game = await battle(0);
    const recorder = recordToFile(game, file, { checksumInterval: 1 });
    const step = () => recorder.record(commandsAt(playTo(game, game.round + 1).round - 1));
    step();
    fillDisk();
    expect(step).toThrow(refusal("file-error"));
    expect(step).toThrow(refusal("closed"));
    expect(await verifyReplay(readFileBounded(file))).toMatchObject({
      ok: true,
      complete: false,
      lastRound: 1,
    });
  });

  it("leaves an older file alone if the options are bad, and replaces it otherwise", async () => {
    const file = scratchFolder()("match.replay");
    const game = await battle(5);
    fs.writeFileSync(file, "old".repeat(100_000));
    expect(() => recordToFile(game, file, { checksumInterval: 0 })).toThrow(refusal("bad-argument"));
    expect(fs.statSync(file).size).toBe(300_000);
    recordToFile(game, file).finish();
    expect(await verifyReplay(readFileBounded(file))).toMatchObject({
      ok: true,
      complete: true,
      lastRound: 5,
    });
  });
});
