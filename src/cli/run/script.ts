import { parseScript } from "../../liquid/kernel/command-text.js";
import type { Command } from "../../liquid/kernel/commands.js";
import { decodeText } from "../../liquid/loader/text.js";
import { readFileBounded } from "../../node/files.js";
import { aboutFile } from "./paths.js";

/** Some six million commands, which is about what fits in Node's default heap once parsed. */
const MAX_SCRIPT_BYTES = 1 << 28;

/** A script's commands by round. */
export type Script = ReadonlyMap<number, readonly Command[]>;

/** Reads a script in any order of lines. Its errors name the file, the line and the cause. */
export function readScript(path: string, seq0: bigint | undefined): Script {
  const text = decodeText(readFileBounded(path, MAX_SCRIPT_BYTES), path);
  const script = new Map<number, Command[]>();
  try {
    for (const command of parseScript(text, { seq0 })) {
      const commands = script.get(command.round);
      if (commands) commands.push(command);
      else script.set(command.round, [command]);
    }
  } catch (error) {
    throw aboutFile(path, error);
  }
  return script;
}
