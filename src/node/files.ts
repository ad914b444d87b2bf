import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { LockstepError, messageOf } from "../base/errors.js";
import { printable } from "../base/text.js";
import { MAX_BYTES } from "../engine/replay/container.js";
import { createRecorder, type Recorder, type RecorderOptions } from "../liquid/formats/recorder.js";
import type { GameView } from "../liquid/kernel/types.js";

const READ_STEP = 1 << 16;
const PERMISSION_BITS = 0o777;

/** Runs `action`, and turns the system's errors into ones that name the file and the cause. */
function onFile<T>(verb: string, path: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    if (cause instanceof LockstepError) throw cause;
    const { code, errno = 0 } = cause as NodeJS.ErrnoException;
    const reason = getSystemErrorMap().get(errno)?.[1] ?? messageOf(cause);
    const message = printable(`cannot ${verb} ${path}: ${code === "EISDIR" ? "it is a folder" : reason}`);
    throw new LockstepError(code === "ENOENT" ? "not-found" : "file-error", message, { cause });
  }
}

/**
 * Reads a file or a pipe of up to `limit` bytes, by default the size of the largest replay.
 *
 * @throws LockstepError `not-found`, `file-error`, or `too-large` before reading a file that is.
 */
export function readFileBounded(path: string, limit: number = MAX_BYTES.replay): Uint8Array {
  return onFile("read", path, () => {
    const descriptor = fs.openSync(path, "r");
    try {
      const pieces: Uint8Array[] = [];
      const { size } = fs.fstatSync(descriptor);
      for (let total = 0; Math.max(size, total) <= limit;) {
        const piece = Buffer.allocUnsafeSlow(Math.max(size - total, READ_STEP));
        const count = fs.readSync(descriptor, piece);
        if (count === 0) return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
        pieces.push(piece.subarray(0, count));
        total += count;
      }
      throw new LockstepError("too-large", `${printable(path)} is past the limit of ${limit} bytes`);
    } finally {
      fs.closeSync(descriptor);
    }
  });
}

/** Puts a file holding `data` in the place of `path` in one step, and returns it open for more. */
function replaceFile(path: string, data: Uint8Array | string): number {
  const old = fs.statSync(path, { throwIfNoEntry: false });
  // A pipe or a device cannot be replaced, and holds nothing to lose.
  const inPlace = old !== undefined && !old.isFile();
  const target = old?.isFile() ? fs.realpathSync(path) : path;
  const draft = join(dirname(target), `.${basename(target).slice(0, 40)}.${randomBytes(6).toString("hex")}`);
  if (old?.isFile()) fs.accessSync(target, fs.constants.W_OK);
  const descriptor = inPlace ? fs.openSync(path, "w") : fs.openSync(draft, "wx");
  try {
    if (old?.isFile()) fs.fchmodSync(descriptor, old.mode & PERMISSION_BITS);
    fs.writeFileSync(descriptor, data);
    if (inPlace) return descriptor;
    fs.fsyncSync(descriptor);
    fs.renameSync(draft, target);
    return descriptor;
  } catch (error) {
    fs.closeSync(descriptor);
    if (!inPlace) fs.rmSync(draft, { force: true });
    throw error;
  }
}

/**
 * Writes a file so that it holds either all of its old content or all of the new, whenever the process
 * dies. It keeps the old file's permissions, and writes through a symbolic link.
 *
 * @throws LockstepError `not-found` if the folder is missing, `file-error` for any other fault.
 */
export function writeFileAtomic(path: string, data: Uint8Array | string): void {
  onFile("write", path, () => fs.closeSync(replaceFile(path, data)));
}

/** A recorder that writes to a file. `finish` also closes the file, even when it throws. */
export interface FileRecorder extends Pick<Recorder, "record"> {
  /** Writes the end of the replay. */
  finish(): void;
}

/**
 * Records a game into a file as it goes. The file is a playable replay from the moment this returns,
 * whenever the process dies; an older file of that name stays whole until then.
 *
 * @throws LockstepError as `createRecorder` and {@link writeFileAtomic} do. So do the recorder's methods,
 * and after a failed write it is closed.
 */
export function recordToFile(game: GameView, path: string, options: RecorderOptions = {}): FileRecorder {
  const recorder = createRecorder(game, options);
  let descriptor: number | null = onFile("write", path, () => replaceFile(path, recorder.take()));

  function close(): void {
    const open = descriptor;
    descriptor = null;
    if (open !== null) onFile("write", path, () => fs.closeSync(open));
  }

  function append(next: () => Uint8Array): void {
    const open = descriptor;
    if (open === null) throw new LockstepError("closed", `the replay ${printable(path)} has ended`);
    const bytes = next();
    try {
      if (bytes.length > 0) onFile("write", path, () => fs.writeFileSync(open, bytes));
    } catch (error) {
      // More records after a torn one would make the whole file unreadable.
      close();
      throw error;
    }
  }

  return {
    record: (commands) =>
      append(() => {
        recorder.record(commands);
        return recorder.take();
      }),
    finish() {
      try {
        append(() => recorder.finish());
      } finally {
        close();
      }
    },
  };
}
