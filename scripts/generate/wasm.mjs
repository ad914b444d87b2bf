// Compiles the SIMD kernel and embeds it in a TypeScript module, so that no bundler needs setting up.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const TARGET = "src/kernel/wasm/binary.generated.ts";
const SHARED = ["cell-bits", "gradient-word", "plan-layout", "wasm/memory-map"];

/** Helpers up to this many instructions are always inlined: V8 does not inline WebAssembly calls. */
const INLINE_SIZE = 120;
/** Set WASM_NAMES=1 to see the names of functions in a profile. */
const KEEP_NAMES = process.env.WASM_NAMES === "1";

const inputs = [
  ...readdirSync("src/kernel/simd").map((file) => `src/kernel/simd/${file}`),
  ...SHARED.map((name) => `src/kernel/${name}.ts`),
  "scripts/generate/wasm.mjs",
  "package-lock.json",
];
const digest = inputs.reduce((hash, file) => hash.update(readFileSync(file)), createHash("sha256"));
const heading = `// Generated from src/kernel/simd (${digest.update(String(KEEP_NAMES)).digest("hex")}).\n`;

if (!existsSync(TARGET) || !readFileSync(TARGET, "utf8").startsWith(heading)) {
  const { default: asc } = await import("assemblyscript/asc");
  const { default: binaryen } = await import("assemblyscript/binaryen");
  let binary;
  const flags =
    "-O3 --runtime stub --enable simd --noAssert --initialMemory 1 --use abort= --outFile out.wasm";
  const { error } = await asc.main(
    ["src/kernel/simd/index.ts", ...flags.split(" "), ...(KEEP_NAMES ? ["--debug"] : [])],
    {
      stderr: process.stderr,
      writeFile: (name, contents) => void (name.endsWith(".wasm") && (binary = contents)),
    },
  );
  if (error) process.exit(1);
  const module = binaryen.readBinary(binary);
  module.setFeatures(
    binaryen.Features.SIMD128 | binaryen.Features.SignExt | binaryen.Features.MutableGlobals,
  );
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(INLINE_SIZE);
  binaryen.setDebugInfo(KEEP_NAMES);
  module.optimize();
  const text = JSON.stringify(Buffer.from(module.emitBinary()).toString("latin1")).replace(
    /[^ -~]/g,
    (char) => `\\x${char.charCodeAt(0).toString(16)}`,
  );
  writeFileSync(TARGET, `${heading}\n/** One character a byte. */\nexport const BINARY: string = ${text};\n`);
}
