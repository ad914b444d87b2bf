import { fileURLToPath } from "node:url";
import { createContext, runInContext } from "node:vm";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { loadMap } from "../../../dist/index.js";
import { ROOM, savedByEditor } from "./helpers.js";

/** The loader, with every escape turned into its character as some minifiers do. */
async function minified(options) {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL("../../../dist/liquid/loader/index.js", import.meta.url))],
    ...{ bundle: true, write: false, minify: true, charset: "utf8", globalName: "loader", ...options },
  });
  return outputFiles[0];
}

test("the loader's own code and its decoders are ASCII, however they are minified", async () => {
  const { text } = await minified({ packages: "external", external: ["../../base/*", "../../engine/*"] });
  expect(text.match(/.{0,20}([^\0-\x7f]|\\u[\da-f{]|\\x[89a-f])/gi)).toBeNull();
});

test("it loads maps in a bare engine that read it as Latin-1", async () => {
  const engine = createContext({ TextEncoder, TextDecoder });
  runInContext(Buffer.from((await minified()).contents).toString("latin1"), engine);
  const zip = savedByEditor("zip64.zip");
  const textured = { "map.png": ROOM, "texture.jpg": savedByEditor("ycck.jpg") };
  for (const source of ["arena", zip, textured]) {
    const [there, here] = [await engine.loader.loadMap(source), await loadMap(source)];
    expect([there.checksum, there.looks.texture?.width]).toEqual([here.checksum, here.looks.texture?.width]);
  }
  await expect(engine.loader.loadMap(savedByEditor("deflate64.zip"))).rejects.toThrow(
    /packed with Deflate64/,
  );
});
