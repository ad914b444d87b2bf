// The entry point of the pilot's worker threads. scripts/bundle-worker.mjs makes worker.js of it.
import { parentPort } from "node:worker_threads";
import { serveEngine } from "../engine/pilot/serve.js";

serveEngine({
  post: (message, transfer) => parentPort?.postMessage(message, transfer),
  listen: (listener) => void parentPort?.on("message", listener),
});
