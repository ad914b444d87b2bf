// Threads in Node. src/engine/pilot/thread-host.ts does the same in browsers.
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { messageOf } from "../base/errors.js";
import type { Thread } from "../engine/pilot/port.js";

/** Resolves in a later task, after I/O and timers have had their turn. */
export function nextTask(): Promise<void> {
  return setImmediate();
}

/** Whether this engine has workers. */
export function hasThreads(): boolean {
  return true;
}

/** Starts a worker that serves an engine. `onEnd` is told when it fails or exits. */
export function startThread(onEnd: (reason: string) => void): Thread {
  // Workers inherit Node's flags, and with this one they refuse to load a file.
  const evaluating = process.execArgv.some((flag) => flag.startsWith("--input-type"));
  const worker = new Worker(new URL("./worker.js", import.meta.url), evaluating ? { execArgv: [] } : {});
  worker.on("error", (error) => onEnd(messageOf(error)));
  worker.on("messageerror", (error) => onEnd(messageOf(error)));
  worker.on("exit", (code) => onEnd(`it exited with code ${code}`));
  return {
    post: (message, transfer) => worker.postMessage(message, transfer),
    listen: (listener) => void worker.on("message", listener),
    stop: async () => void (await worker.terminate()),
  };
}
