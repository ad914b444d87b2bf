// Compiles the SIMD kernel and embeds it in a TypeScript module, so that no bundler needs setting up.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const TARGET = "src/liquid/kernel/wasm/binary.generated.ts";
const SHARED = ["cell-bits", "gradient-word", "plan-layout", "wasm/memory-map"];
/** Set WASM_NAMES=1 to see the names of functions in a profile. */
const KEEP_NAMES = process.env.WASM_NAMES === "1";

/**
 * V8 does not inline WebAssembly calls, and spills registers in large functions. So every helper is inlined,
 * except these: the hot loops, and the rare paths that they call.
 */
const SEPARATE = [
  "takeFlagged",
  "withDirectCourses",
  "directCourse",
  "findNewFronts",
  "settleSteps",
  "applyTerrain",
  "dropResting",
  "takeEdgeActors",
  "takeSteps",
  "stepStretch",
  "queueMovers",
  "stepQueued",
  "stepOnEdge",
  "findFronts",
  "strikeInStrips",
  "strikeQueued",
  "strikeOnEdges",
  "settleBlows",
  "noteWounded",
  "healInStrips",
  "mixedCandidatesOf",
  "healQueued",
  "healOnEdges",
  "gatherTags",
  "carryWounds",
  "relaxRecords",
  "relaxRun",
  "stackedNeighbour",
  "tabulateOffsets",
  "countTries",
  "headingOf",
];

async function compile() {
  const { default: asc } = await import("assemblyscript/asc");
  const { default: binaryen } = await import("assemblyscript/binaryen");
  let binary;
  const flags =
    "--debug --runtime stub --enable simd --noAssert --initialMemory 1 --use abort= --disableWarning 112 --outFile out.wasm";
  const { error } = await asc.main(["src/liquid/kernel/simd/index.ts", ...flags.split(" ")], {
    stderr: process.stderr,
    writeFile: (_name, contents) => void (binary = contents),
  });
  if (error) process.exit(1);

  const { SIMD128, SignExt, MutableGlobals, BulkMemory, BulkMemoryOpt } = binaryen.Features;
  const module = binaryen.readBinary(binary);
  module.setFeatures(SIMD128 | SignExt | MutableGlobals | BulkMemory | BulkMemoryOpt);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(10_000);
  // Nothing that adds a constant to an address relies on the sum wrapping, so it can fold into the access.
  binaryen.setLowMemoryUnused(true);
  binaryen.setDebugInfo(KEEP_NAMES);
  for (const name of SEPARATE) {
    binaryen.setPassArgument("no-inline", `*/${name}*`);
    module.runPasses(["no-inline"]);
  }
  module.optimize();
  module.optimize();
  return module.emitBinary();
}

const inputs = [
  ...readdirSync("src/liquid/kernel/simd").map((file) => `src/liquid/kernel/simd/${file}`),
  ...SHARED.map((name) => `src/liquid/kernel/${name}.ts`),
  "scripts/generate/wasm.mjs",
];
// The compiler pins its own optimiser, so its version stands for both.
const { version } = JSON.parse(
  readFileSync(new URL("../package.json", import.meta.resolve("assemblyscript"))),
);
const digest = inputs.reduce((hash, file) => hash.update(readFileSync(file)), createHash("sha256"));
const heading = `// Generated from src/liquid/kernel/simd (${digest.update(`${version} ${KEEP_NAMES}`).digest("hex")}).\n`;

if (!existsSync(TARGET) || !readFileSync(TARGET, "utf8").startsWith(heading)) {
  // A minifier turns escapes into the characters themselves, which a page without a charset then misreads.
  // Base64 is shorter, but hides repeats from gzip, and comes to a third more over the wire.
  const text = Buffer.from(await compile()).toString("hex");
  writeFileSync(TARGET, `${heading}\n/** In hex digits. */\nexport const BINARY: string = "${text}";\n`);
}
