// Checks of the names in an object of options.
import { LockstepError } from "./errors.js";
import { quote, suggestion } from "./text.js";
import { warnOnce } from "./warn.js";

/** Throws `bad-argument` unless `options` is an object with none but the known keys. */
export function checkOptionNames(options: object, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    throw new LockstepError("bad-argument", `the options must be an object, not ${quote(options)}`);
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new LockstepError("bad-argument", `unknown option ${quote(unknown)}${suggestion(unknown, known)}`);
}

/**
 * Warns on the console of each key of `options` that is not known, once for each function and name. It is
 * for functions that were released ignoring such keys, where {@link checkOptionNames} would break programs.
 */
export function warnOfUnknownOptions(functionName: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) return;
  for (const name of Object.keys(options)) {
    if (known.includes(name)) continue;
    warnOnce(`${functionName} ignores the unknown option ${quote(name)}${suggestion(name, known)}`);
  }
}
