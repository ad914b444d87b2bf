import { LockstepError } from "../base/errors.js";
import { quote, suggestion } from "../base/text.js";

/** The error for a bad option. */
export function badArgument(message: string): LockstepError {
  return new LockstepError("bad-argument", message);
}

/** Throws `bad-argument` unless `options` is an object with known names only. */
export function checkNames(options: unknown, names: readonly string[]): void {
  if (typeof options !== "object" || options === null)
    throw badArgument(`expected options, not ${quote(options)}`);
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw badArgument(`unknown option ${quote(unknown)}${suggestion(unknown, names)}`);
}
