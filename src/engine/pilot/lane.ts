import { LockstepError, messageOf } from "../../base/errors.js";
import type { Clock } from "../../base/clock.js";
import type { EngineSetup } from "./engine.js";
import type { Link, LinkOpener } from "./link.js";

/** A job that has been the death of this many workers would kill the next one too. */
const MAX_ATTEMPTS = 3;

/** What a lane needs from its pilot. */
export interface LaneOptions {
  readonly name: "reference" | "draft";
  readonly openLink: LinkOpener;
  readonly setup: EngineSetup;
  readonly clock: Clock;
  /** Does a slice of the lane's standing work, and says whether there was any. */
  work(link: Link): Promise<boolean>;
  onRecovered(reason: string): void;
  onFailed(error: LockstepError): void;
}

interface Job {
  run(link: Link): Promise<unknown>;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/**
 * Runs jobs on one worker, one at a time and in order. If the worker dies it starts another and runs the
 * job again, so a job that finds a link it has not seen before must rebuild the worker's state.
 */
export class Lane {
  readonly #options: LaneOptions;
  /** The first is the one running. */
  readonly #jobs: Job[] = [];
  #link: Link | null = null;
  /** Why the last worker died, until its successor has done a job. */
  #death: string | null = null;
  #stopping: Promise<unknown> = Promise.resolve();
  #closed: Error | null = null;
  /** `asleep` until the first wake, before which the standing work has nothing to stand on. */
  #standing: "asleep" | "queued" | "awake" = "asleep";
  /** Pending while there are jobs. */
  busy: Promise<void> | null = null;

  constructor(options: LaneOptions) {
    this.#options = options;
  }

  run<Result>(run: (link: Link) => Promise<Result>): Promise<Result> {
    if (this.#closed) return Promise.reject(this.#closed);
    return new Promise((resolve, reject) => {
      this.#jobs.push({ run, resolve, reject });
      if (this.busy) return;
      // Starting in a microtask lets the caller's other changes join the same slice.
      this.busy = Promise.resolve().then(() => this.#drain());
      this.#options.clock.hold?.(this.busy);
    });
  }

  /** Sees to the standing work, slice by slice, taking turns with other jobs. */
  wake(): void {
    if (this.#standing === "queued") return;
    this.#standing = "queued";
    this.run(async (link) => {
      this.#standing = "awake";
      if (await this.#options.work(link)) this.wake();
      // It rejects only when the lane closes, and whoever closed it tells the caller.
    }).catch(() => undefined);
  }

  async close(error: Error): Promise<void> {
    this.#closed ??= error;
    for (const job of this.#jobs.splice(0)) job.reject(error);
    this.#stopWorker();
    await this.#stopping;
  }

  async #drain(): Promise<void> {
    for (let failures = 0; this.#jobs.length > 0;) {
      const [job] = this.#jobs;
      try {
        job.resolve(await job.run(this.#link ?? (await this.#startWorker())));
      } catch (error) {
        if (!this.#closed) this.#bury(error, ++failures);
        continue;
      }
      failures = 0;
      this.#jobs.shift();
      if (this.#death !== null && this.#link) {
        this.#options.onRecovered(this.#death);
        this.#death = null;
      }
    }
    this.busy = null;
  }

  async #startWorker(): Promise<Link> {
    const link = this.#options.openLink((reason) => {
      if (this.#link !== link) return;
      this.#bury(new Error(reason), 0);
      if (this.#standing !== "asleep") this.wake();
    });
    this.#link = link;
    await link.call("start", this.#options.setup);
    return link;
  }

  #bury(cause: unknown, failures: number): void {
    this.#stopWorker();
    this.#death ??= messageOf(cause);
    if (failures < MAX_ATTEMPTS) return;
    const message = `the ${this.#options.name}'s worker failed ${failures} times in a row: ${messageOf(cause)}`;
    this.#options.onFailed(new LockstepError("worker-failed", message, { cause }));
  }

  #stopWorker(): void {
    const stopped = this.#link?.stop();
    this.#stopping = this.#stopping.then(() => stopped);
    this.#link = null;
  }
}
