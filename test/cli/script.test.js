import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readScript } from "../../dist/cli/run/script.js";
import { parseScript } from "../../dist/index.js";
import { fault, folderWith } from "../liquid/loader/helpers.js";

const NODE = "ff01100110011001";
const saved = (content) => join(folderWith({ script: content }), "script");

test("a script gives back every kind of command, by round and in its order", () => {
  const text = [
    `2147483647 ${NODE} SET ffff -2147483647 2147483647 0 1`,
    `7 ${NODE} SEED some words`,
    `7 ${NODE} SET 0001 3 4 1 0`,
    ...["NOP", "REGISTER", "ADD 0001 PINK", "REMOVE 0001", "UNREGISTER", "SEED", "DUMP 00ff"].map(
      (action) => `3 ${NODE} ${action}`,
    ),
  ].join("\n");
  const script = readScript(saved(text));
  for (const round of [0, 3, 4, 7, 2147483647]) {
    expect(script.commandsAt(round)).toEqual(parseScript(text).filter((command) => command.round === round));
  }
  expect([script.first, script.last, [...script.colors]]).toEqual([3, 2147483647, ["pink"]]);
});

test.each([
  ["utf8", "\r\r\n"],
  ["utf8", "\r"],
  ["utf16le", "\r\n"],
  ["latin1", "\n"],
])("a long one in %s with %j counts its lines wherever a piece ends", (encoding, end) => {
  // Blank lines put a line end on nearly every boundary.
  const text = `0 ${NODE} NOP # é${end.repeat(99_999)}1 ${NODE} NOP${end.repeat(100_001)}2 ${NODE} OOPS`;
  expect(() => readScript(saved(Buffer.from(text, encoding)))).toThrow(fault("bad-command", "line 200001: "));
});

test("its commands take no room on the heap", () => {
  const lines = Array.from(
    { length: 250_000 },
    (_, at) => `${at} ${String(at).padStart(16, "0")} SEED ${at}`,
  );
  const module = new URL("../../dist/cli/run/script.js", import.meta.url);
  const program = `import { readScript } from "${module}"; console.log(String(readScript(process.argv[1]).last));`;
  const args = ["--max-old-space-size=16", "--input-type=module", "-e", program, saved(lines.join("\n"))];
  expect(spawnSync(process.execPath, args, { encoding: "utf8" }).stdout).toBe("249999\n");
});
