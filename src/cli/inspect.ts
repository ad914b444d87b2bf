import type { Command } from "commander";
import { inspectMap, type InspectMapOptions } from "./inspect-map.js";
import { setOption } from "./options.js";

async function run(source: string, options: InspectMapOptions): Promise<void> {
  await inspectMap(source, options);
}

/** Adds `inspect`. */
export function register(program: Command): void {
  program
    .command("inspect")
    .description("show what a map, snapshot, replay or stored level holds")
    .argument("<map-or-file>", "a map's name, folder, zip, PNG or URL, or a stored file")
    .addOption(setOption())
    .option("--json", "print one JSON object")
    .action(run);
}
