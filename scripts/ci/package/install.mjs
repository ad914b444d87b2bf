import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import jpeg from "jpeg-js";
import { PROJECT, run } from "./steps.mjs";

/** Builds and packs the working tree, and returns the tarball's path. */
export async function pack(folder) {
  const [{ filename }] = JSON.parse(
    await run(PROJECT, "npm", "pack", "--json", "--pack-destination", folder),
  );
  return join(folder, filename);
}

/** A user's own map, as a folder and as a zip, with a file for each decoder. */
function writeMap(folder) {
  const files = {
    "map.png": readFileSync(join(PROJECT, "maps/marsh/map.png")),
    "glue.png": readFileSync(join(PROJECT, "maps/marsh/glue.png")),
    "texture.jpeg": jpeg.encode({ width: 24, height: 16, data: Buffer.alloc(24 * 16 * 4, 99) }).data,
    "metadata.xml": Buffer.from('<lw6mapparam><string key="title" value="Caf\xe9"/></lw6mapparam>', "latin1"),
  };
  mkdirSync(folder, { recursive: true });
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  writeFileSync(`${folder}.zip`, zipSync(files));
}

/** Installs the package alone in a new folder, then adds the programs of test/package and a map. */
export async function install(source, folder) {
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  await run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
  cpSync(join(PROJECT, "test/package"), folder, { recursive: true });
  writeMap(join(folder, "public/cove"));
}
