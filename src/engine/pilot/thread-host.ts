// Threads in browsers. src/node/thread-host.ts does the same in Node.
import { messageOf } from "../../base/errors.js";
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

/** Whether to start workers from the embedded text. It flips whenever one way fails to load. */
let embedded = false;
let embeddedUrl: string | undefined;

/** For pages where worker.js is not to be had: the bundler left it behind, or it is on another origin. */
async function embeddedWorker(): Promise<Worker> {
  const { source } = await import("./worker-source.js");
  embeddedUrl ??= URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  return new Worker(embeddedUrl, { type: "module" });
}

async function fileWorker(): Promise<Worker> {
  // Bundlers find the worker's script by this exact form.
  return new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
}

/** Starts a worker that serves an engine. `onEnd` is told when it fails. */
export function startThread(onEnd: (reason: string) => void): Thread {
  const wasEmbedded = embedded;
  let answered = false;
  const fail = (reason: string): void => {
    if (!answered) embedded = !wasEmbedded;
    onEnd(reason);
  };
  const starting = wasEmbedded ? embeddedWorker() : fileWorker();
  const withWorker = (use: (worker: Worker) => void): Promise<void> =>
    starting.then(use).catch((error) => fail(messageOf(error)));
  void withWorker((worker) => {
    worker.addEventListener("message", () => (answered = true), { once: true });
    worker.addEventListener("messageerror", () => fail("its answer could not be read"));
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      fail(event.message || "its script could not be loaded; allow workers, or pass threads: false");
    });
  });
  return {
    post: (message, transfer) => void withWorker((worker) => worker.postMessage(message, transfer)),
    listen: (listener) =>
      void withWorker((worker) => worker.addEventListener("message", (event) => listener(event.data))),
    stop: () => withWorker((worker) => worker.terminate()),
  };
}
