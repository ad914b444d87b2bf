import { LockstepError, messageOf, type ErrorCode } from "../base/errors.js";
import { verifyReplay, type Verification, type VerifyOptions } from "../liquid/formats/verify.js";
import { readStoredFile } from "./files.js";

/** The verdict on one file: its verification, or why it could not be read. */
export type FileVerification = { readonly file: string } & (
  | Verification
  | { readonly ok: false; readonly error: { readonly code: ErrorCode; readonly message: string } }
);

/** Verifies one file, on a pool's thread or on the caller's. */
export default async function verifyFile(task: VerifyOptions & { file: string }): Promise<FileVerification> {
  const { file, ...options } = task;
  try {
    return { file, ...(await verifyReplay(readStoredFile(file, ["replay", "snapshot"]), options)) };
  } catch (error) {
    return failure(file, error);
  }
}

/** The verdict on a file that could not be verified. */
export function failure(file: string, error: unknown): FileVerification {
  const code = error instanceof LockstepError ? error.code : "internal";
  return { file, ok: false, error: { code, message: messageOf(error) } };
}
