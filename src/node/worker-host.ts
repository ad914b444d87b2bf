// Starts Liquid War's own worker in Node. src/liquid/pilot/worker-host.ts does the same in browsers.
import { Worker } from "node:worker_threads";
import type { BuiltInWorker } from "../engine/pilot/settings.js";
import { adoptWorker } from "./thread-host.js";

/** The worker of a pilot that is given none. */
export function builtInWorker(): BuiltInWorker {
  return {
    byDefault: true,
    start(onEnd) {
      // Workers inherit Node's flags, and with this one they refuse to load a file.
      const evaluating = process.execArgv.some((flag) => flag.startsWith("--input-type"));
      const options = evaluating ? { execArgv: [] } : {};
      return adoptWorker(new Worker(new URL("./worker.js", import.meta.url), options), onEnd);
    },
  };
}
