import { LockstepError } from "../../base/errors.js";

/** Each may hold a whole state, so a caller that never waits must be stopped. */
const MAX_REQUESTS = 256;

/** The promises that a pilot owes its caller, so that all can be rejected at once. */
export class Requests {
  readonly #pending = new Set<AbortController>();

  /** Runs `work`, which should stop once its signal is aborted. */
  run<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    if (this.#pending.size >= MAX_REQUESTS) {
      const message = `${MAX_REQUESTS} copies, snapshots or backups are pending; wait for some of them`;
      return Promise.reject(new LockstepError("queue-full", message));
    }
    const controller = new AbortController();
    const { signal } = controller;
    this.#pending.add(controller);
    return new Promise((resolve, reject) => {
      signal.addEventListener("abort", () => reject(signal.reason));
      work(signal)
        .finally(() => this.#pending.delete(controller))
        .then(resolve, reject);
    });
  }

  abortAll(error: Error): void {
    for (const controller of this.#pending) controller.abort(error);
    this.#pending.clear();
  }
}
