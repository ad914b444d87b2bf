// Threads in browsers. src/node/thread-host.ts does the same in Node.
import type { Thread } from "./port.js";

/** Resolves in a later task, after input and messages have had their turn. */
export function nextTask(): Promise<void> {
  // Browsers slow timers down when they nest and in hidden tabs, but not messages.
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** Whether this engine has workers. */
export function hasThreads(): boolean {
  return typeof Worker === "function";
}

/** Starts a worker that serves an engine. `onEnd` is told when it fails. */
export function startThread(onEnd: (reason: string) => void): Thread {
  // Bundlers find the worker's script by this exact form.
  const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  worker.addEventListener("error", (event) => {
    event.preventDefault();
    onEnd(event.message || "its script could not be loaded");
  });
  worker.addEventListener("messageerror", () => onEnd("its answer could not be read"));
  return {
    post: (message, transfer) => worker.postMessage(message, transfer),
    listen: (listener) => worker.addEventListener("message", (event) => listener(event.data)),
    stop: async () => worker.terminate(),
  };
}
