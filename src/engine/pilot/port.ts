// The ends of the line between a pilot and a worker, the same in Node and in browsers.

/** One end of a message channel between threads. */
export interface Port {
  post(message: unknown, transfer: ArrayBuffer[]): void;
  listen(listener: (message: unknown) => void): void;
}

/** A worker, seen from the thread that started it. */
export interface Thread extends Port {
  stop(): Promise<void>;
}

/** Starts a worker. `onEnd` is told when it fails or exits. */
export type ThreadStarter = (onEnd: (reason: string) => void) => Thread;

/** Makes a new worker at each call: a Web Worker, or in Node one of `worker_threads`. */
export type WorkerFactory = () => { terminate(): unknown };

/** A worker's first message, which says that it is ours, that it listens, and which game it serves. */
export interface Greeting {
  readonly liquidLockstep: string;
}
