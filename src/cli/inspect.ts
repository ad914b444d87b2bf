import type { Command } from "commander";
import { LockstepError } from "../base/errors.js";
import { inspectFile, isStoredFile } from "./inspect-file.js";
import { inspectMap, type InspectMapOptions } from "./inspect-map.js";
import { integer, setOption } from "./options.js";

const MAX_SCALE = 16;
const MAP_OPTIONS = ["set", "png", "plain", "scale"] as const;

async function run(source: string, options: InspectMapOptions): Promise<void> {
  if (!(await isStoredFile(source))) return inspectMap(source, options);
  const misplaced = MAP_OPTIONS.find((name) => options[name] !== undefined);
  if (misplaced)
    throw new LockstepError("bad-argument", `--${misplaced} is for maps, and this is a stored file`);
  return inspectFile(source, { json: options.json });
}

/** Adds `inspect`. */
export function register(program: Command): void {
  program
    .command("inspect")
    .description("show what a map, snapshot, replay or stored level holds")
    .argument("<map-or-file>", "a map's name, folder, zip, PNG or URL, or a stored file")
    .addOption(setOption())
    .option("--json", "print one JSON object")
    .option("--png <file>", "write a preview of the map")
    .option("--plain", "preview the walls and terrain as they play, without the map's texture and colours")
    .option("--scale <n>", "pixels a side for each cell of the preview (default: 1)", integer(1, MAX_SCALE))
    .action(run);
}
