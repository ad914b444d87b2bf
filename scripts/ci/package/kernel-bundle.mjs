import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const ENTRY = 'export { createGame, createLevel } from "liquid-lockstep";';
const MAX_GZIPPED_BYTES = 40_000;
/** All that the kernel may bring along. So no PNG, XML, compression or socket code, nor any that comes later. */
const ALLOWED = [
  ...["base/", "liquid/level/", "liquid/kernel/", "engine/net/protocol/sections.js"].map(
    (path) => `liquid-lockstep/dist/${path}`,
  ),
  ...["seedrandom/", "xxhash-wasm/", "fastest-levenshtein/"],
];

/** Bundles a program that only simulates, for a browser, and returns its gzipped size. */
export async function checkKernelBundle(folder) {
  const { outputFiles, metafile } = await build({
    stdin: { contents: ENTRY, resolveDir: folder },
    absWorkingDir: folder,
    bundle: true,
    minify: true,
    format: "esm",
    metafile: true,
    write: false,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  const strangers = Object.keys(inputs).filter(
    (path) =>
      inputs[path].bytesInOutput > 0 && !ALLOWED.some((start) => path.startsWith(`node_modules/${start}`)),
  );
  assert.ok(strangers.length === 0, `it brings along ${strangers.join(", ")}`);
  const size = gzipSync(outputFiles[0].contents).length;
  assert.ok(size < MAX_GZIPPED_BYTES, `it is ${size} bytes gzipped; the limit is ${MAX_GZIPPED_BYTES}`);
  return size;
}
