import { Command } from "commander";
import { SUBCOMMANDS } from "../../../dist/cli/subcommands.js";

function describeOption({ flags, argChoices, defaultValue }) {
  const choices = argChoices ? ` one of ${argChoices.join("|")}` : "";
  return `  ${flags}${choices}${defaultValue === undefined ? "" : ` = ${JSON.stringify(defaultValue)}`}`;
}

/** Each subcommand with its arguments and flags. The help's wording may change, so it is left out. */
export async function listCommandLine() {
  const program = new Command();
  for (const load of Object.values(SUBCOMMANDS)) (await load()).register(program);
  const describe = (command) =>
    [`${command.name()} ${command.usage()}`, ...command.options.map(describeOption).sort()].join("\n");
  return `${program.commands.map(describe).sort().join("\n\n")}\n`;
}
