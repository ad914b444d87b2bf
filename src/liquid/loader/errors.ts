import { LockstepError, messageOf, type ErrorCode } from "../../base/errors.js";
import { printable } from "../../base/text.js";

/** An error that names a file and what is wrong with it, on one line. */
export function fileError(code: ErrorCode, path: string, problem: string, cause?: unknown): LockstepError {
  return new LockstepError(code, printable(`${path}: ${problem}`), cause === undefined ? {} : { cause });
}

/** Turns what a decoder threw into a `bad-map` error. One of our own errors is passed on as it is. */
export function decodingError(path: string, problem: string, error: unknown): LockstepError {
  if (error instanceof LockstepError) return error;
  return fileError("bad-map", path, `${problem}: ${messageOf(error).split("\n")[0].slice(0, 200)}`, error);
}

/** Waits for the module that decodes `path`. A page downloads it, which may fail: that is a `file-error`. */
export function importing<Module>(path: string, module: Promise<Module>): Promise<Module> {
  return module.catch((error: unknown) => {
    throw fileError("file-error", path, `cannot load its decoder: ${messageOf(error)}`, error);
  });
}

/** The message of an error that a map can do without a file for. Any other is thrown again. */
export function tolerate(error: unknown): string {
  if (error instanceof LockstepError && error.code !== "aborted") return error.message;
  throw error;
}

/** Throws `aborted` once `signal` has fired. */
export function checkAborted(signal: AbortSignal | undefined): void {
  if (!signal?.aborted) return;
  throw new LockstepError("aborted", "loading the map was aborted", { cause: signal.reason });
}
