/** One end of a message channel between threads, the same in Node and in browsers. */
export interface Port {
  post(message: unknown, transfer: ArrayBuffer[]): void;
  listen(listener: (message: unknown) => void): void;
}

/** A worker, seen from the thread that started it. */
export interface Thread extends Port {
  stop(): Promise<void>;
}
