// The entry point of the pilot's Web Workers. scripts/bundle-worker.mjs makes worker.js of it.
import { serveEngine } from "../../engine/pilot/serve.js";

serveEngine({
  post: (message, transfer) => self.postMessage(message, { transfer }),
  listen: (listener) => self.addEventListener("message", (event) => listener(event.data)),
});
