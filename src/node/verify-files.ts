import { availableParallelism } from "node:os";
import { checkInteger } from "../base/integers.js";
import type { VerifyOptions } from "../liquid/formats/verify.js";
import verifyFile, { failure, type FileVerification } from "./verify-worker.js";

export type { FileVerification };

/** More threads than any machine has cores would only use up memory. */
export const MAX_THREADS = 256;

/** Options of {@link verifyFiles}. `onProgress` is given the share of all the files that is done. */
export interface VerifyFilesOptions extends VerifyOptions {
  /** The most threads to use. Default: one a core. With 1, the calling thread does the work. */
  readonly threads?: number;
}

/**
 * Verifies replay files on several threads. The verdicts are in the order of the files, and one that
 * cannot be read does not stop the others.
 *
 * @throws LockstepError `bad-argument` unless `threads` is from 1 to 256.
 */
export async function verifyFiles(
  files: readonly string[],
  options: VerifyFilesOptions = {},
): Promise<FileVerification[]> {
  const {
    threads = Math.min(availableParallelism(), MAX_THREADS),
    onProgress,
    level,
    backend,
    limit,
  } = options;
  const size = Math.min(checkInteger("threads", threads, 1, MAX_THREADS), files.length);
  const shared = { level, backend, limit };
  if (size <= 1) {
    const verdicts: FileVerification[] = [];
    const report = (fraction: number): void => onProgress?.((verdicts.length + fraction) / files.length);
    for (const file of files) verdicts.push(await verifyFile({ ...shared, file, onProgress: report }));
    return verdicts;
  }
  const { Tinypool } = await import("tinypool");
  const filename = new URL("./verify-worker.js", import.meta.url).href;
  // Workers refuse some of the flags that they would inherit, such as --input-type.
  const pool = new Tinypool({ filename, minThreads: size, maxThreads: size, execArgv: [] });
  let done = 0;
  const run = async (file: string): Promise<FileVerification> => {
    const verdict = await pool.run({ ...shared, file }).catch((error: unknown) => failure(file, error));
    onProgress?.(++done / files.length);
    return verdict;
  };
  try {
    return await Promise.all(files.map(run));
  } finally {
    await pool.destroy();
  }
}
