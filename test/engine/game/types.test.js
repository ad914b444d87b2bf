import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";

it("infers a game's types, so that a wrong input fails to compile", () => {
  const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const file = fileURLToPath(new URL("./types.sample.ts", import.meta.url));
  const flags =
    "--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2022 --lib es2022";
  const { status, stdout } = spawnSync(process.execPath, [compiler, ...flags.split(" "), file], {
    encoding: "utf8",
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});
