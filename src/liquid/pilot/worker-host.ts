// Starts Liquid War's own worker in browsers. src/node/worker-host.ts does the same in Node.
import { messageOf } from "../../base/errors.js";
import type { Thread } from "../../engine/pilot/port.js";
import type { BuiltInWorker } from "../../engine/pilot/settings.js";
import { adoptWorker } from "#thread-host";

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

function start(onEnd: (reason: string) => void): Thread {
  const wasEmbedded = embedded;
  let answered = false;
  const fail = (reason: string): void => {
    if (!answered) embedded = !wasEmbedded;
    onEnd(reason);
  };
  const starting = (wasEmbedded ? embeddedWorker() : fileWorker()).then((worker) =>
    adoptWorker(worker, fail),
  );
  const withThread = (use: (thread: Thread) => unknown): Promise<void> =>
    starting.then(use).then(undefined, (error) => fail(messageOf(error))) as Promise<void>;
  void withThread((thread) => thread.listen(() => (answered = true)));
  return {
    post: (message, transfer) => void withThread((thread) => thread.post(message, transfer)),
    listen: (listener) => void withThread((thread) => thread.listen(listener)),
    stop: () => withThread((thread) => thread.stop()),
  };
}

/** The worker of a pilot that is given none. */
export function builtInWorker(): BuiltInWorker {
  return { start, byDefault: typeof Worker === "function" };
}
