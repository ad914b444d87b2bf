// Turns each folder of maps/ into a module, so that bundled maps load by name wherever JavaScript runs and
// a bundler gives each its own chunk.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";

const MAPS = new URL("../../maps/", import.meta.url);
const OUTPUT = new URL("../../src/liquid/loader/bundled/", import.meta.url);
const HEADING = "// Generated from maps/ by scripts/generate/maps.mjs.\n";

const modules = new Map();
const index = [];
const names = readdirSync(MAPS).filter((name) => existsSync(new URL(`${name}/map.png`, MAPS)));
for (const name of names.sort()) {
  const fileNames = readdirSync(new URL(name, MAPS)).filter((file) => !file.startsWith("."));
  const { "metadata.xml": metadata = "", ...files } = Object.fromEntries(
    fileNames.sort().map((file) => [file, readFileSync(new URL(`${name}/${file}`, MAPS), "base64")]),
  );
  modules.set(
    `map-${name}.generated.ts`,
    `export default ${JSON.stringify(files)} as Record<string, string>;\n`,
  );
  index.push(`  ${JSON.stringify(name)}: {
    fileNames: ${JSON.stringify(fileNames)},
    metadata: "${metadata}",
    load: () => import("./map-${name}.generated.js"),
  },\n`);
}
modules.set(
  "index.generated.ts",
  `interface Bundled {
  fileNames: string[];
  metadata: string;
  load(): Promise<{ default: Record<string, string> }>;
}
export const BUNDLED: Record<string, Bundled> = {\n${index.join("")}};\n`,
);

mkdirSync(OUTPUT, { recursive: true });
for (const file of readdirSync(OUTPUT)) if (!modules.has(file)) rmSync(new URL(file, OUTPUT));
for (const [file, text] of modules) writeFileSync(new URL(file, OUTPUT), HEADING + text);
