import { LockstepError } from "./errors.js";
import { quote, suggestion } from "./text.js";

/** Throws `bad-argument` unless `options` is an object with none but the known keys. */
export function checkOptionNames(options: object, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    throw new LockstepError("bad-argument", `the options must be an object, not ${quote(options)}`);
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new LockstepError("bad-argument", `unknown option ${quote(unknown)}${suggestion(unknown, known)}`);
}
