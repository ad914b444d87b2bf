#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { messageOf } from "../base/errors.js";
import { printable } from "../base/text.js";
import { packageVersion } from "../node/version.js";
import { note } from "./progress.js";
import { SUBCOMMANDS } from "./subcommands.js";

/** The exit code for bad input. A subcommand sets 1 itself, for a failed verification or a difference. */
const EXIT_BAD_INPUT = 2;

const oneLine = (text: string): string => printable(text.trim().replace(/\s*\n\s*/g, " "));

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    // Commander has already printed the help, the version or its complaint.
    if (error.exitCode !== 0) process.exitCode = EXIT_BAD_INPUT;
    return;
  }
  note(`error: ${oneLine(messageOf(error))}`);
  process.exitCode = EXIT_BAD_INPUT;
}

function abort(error: unknown): never {
  fail(error);
  process.exit();
}

async function main(args: string[]): Promise<void> {
  const program = new Command("liquid-lockstep")
    .description("Deterministic lockstep simulation of liquid armies.")
    .version(packageVersion())
    .exitOverride()
    .configureOutput({ outputError: (text) => note(oneLine(text)) });
  const [first] = args;
  const asksVersion = first === "--version" || first === "-V";
  const names = Object.hasOwn(SUBCOMMANDS, first) ? [first] : asksVersion ? [] : Object.keys(SUBCOMMANDS);
  for (const subcommand of await Promise.all(names.map((name) => SUBCOMMANDS[name]()))) {
    subcommand.register(program);
  }
  await program.parseAsync(args.length === 0 ? ["--help"] : args, { from: "user" });
}

// A reader that leaves early, as `head` does, is no fault. The command still finishes the files it writes.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") abort(`cannot write to stdout: ${error.message}`);
});
process.stderr.on("error", () => {});
process.on("uncaughtException", abort);
process.on("unhandledRejection", abort);

await main(process.argv.slice(2)).catch(fail);
