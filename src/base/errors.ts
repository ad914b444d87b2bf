/**
 * Every error that the library raises on purpose. `code` is stable and meant for programs; the message
 * is one line that names the cause.
 */
export class LockstepError extends Error {
  override readonly name = "LockstepError";

  constructor(
    /** The kind of fault, such as `"bad-command"`. docs/errors.md lists them all. */
    readonly code: string,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
