import { createBirpc } from "birpc";
import { createEngine, transfersOf } from "./engine.js";
import type { Port } from "./port.js";

/** Answers a pilot's calls on a worker. */
export function serveEngine(port: Port): void {
  createBirpc(createEngine(), {
    post: (message) => port.post(message, transfersOf(message)),
    on: port.listen,
  });
}
