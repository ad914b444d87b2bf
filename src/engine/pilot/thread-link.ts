// The line to an engine on a worker: starting the worker, knowing it by its greeting, and noticing its silence.
import { LockstepError, messageOf } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { warnOnce } from "../../base/warn.js";
import { transfersOf, type Engine } from "./engine.js";
import type { Link, LinkOpener } from "./link.js";
import { LINE_VERSION, type Greeting, type Thread, type Way, type WorkerSource } from "./port.js";
import { adoptWorker } from "#thread-host";

/** What is posted to a worker. */
export interface Call {
  readonly name: string;
  readonly args: unknown[];
}

/** What it posts back. A warning may come at any time. */
export type Answer =
  { readonly result: unknown } | { readonly failure: string } | { readonly warning: string };

/** A silent worker is looked for this many times within the timeout, which is cheaper than a timer a call. */
const LOOKS = 4;
/** A script that may be anyone's has this long to load and greet, while another way is still to be tried. */
const HASTY_GREETING_MS = 3000;
/** And this long where only the calling thread is left. A development server's first start takes seconds. */
const LAST_GREETING_MS = 10_000;

/** What one line needs to know. */
interface Plan {
  readonly id: string;
  readonly way: Way;
  readonly greetingTimeout: number;
  readonly timeout: number;
  onGreeting(): void;
  /** The worker ended, or was given up as `silent`, before it greeted. */
  onNoGreeting(error: Error, silent: boolean): void;
  onDeath(reason: string): void;
}

function openLine(plan: Plan): Link {
  let thread: Thread | undefined;
  let pending: { resolve(result: unknown): void; reject(error: Error): void } | undefined;
  /** The first call, held until the worker listens. Null once it does. */
  let early: (() => void) | undefined | null;
  let ended: Error | undefined;
  let looks = 0;
  let watch = watchFor(plan.greetingTimeout, "its script did not serve the game");

  function watchFor(timeout: number, silence: string): ReturnType<typeof setInterval> {
    return setInterval(() => {
      if (pending && ++looks > LOOKS) fail(new Error(`${silence} within ${timeout} ms`), true);
    }, timeout / LOOKS);
  }

  function end(error: Error): void {
    ended ??= error;
    clearInterval(watch);
    pending?.reject(ended);
    pending = undefined;
  }

  function fail(error: Error, silent = false): void {
    if (!ended && early !== null) plan.onNoGreeting(error, silent);
    end(error);
  }

  function die(reason: string): void {
    if (ended) return;
    fail(new Error(reason));
    plan.onDeath(reason);
  }

  function greet({ liquidLockstep: id, version }: Partial<Greeting>): void {
    if (id === undefined) return;
    if (version !== LINE_VERSION) return fail(new Error("its script is of another release"));
    if (id !== plan.id) {
      return fail(new LockstepError("wrong-game", `it serves ${quote(id)}, not ${quote(plan.id)}`));
    }
    clearInterval(watch);
    [watch, looks] = [watchFor(plan.timeout, "it did not answer"), 0];
    plan.onGreeting();
    early?.();
    early = null;
  }

  function take(message: unknown): void {
    // The worker's script may post messages of its own.
    if (ended || typeof message !== "object" || !message) return;
    if (early !== null) return greet(message);
    const answer = message as Answer;
    if ("result" in answer) pending?.resolve(answer.result);
    else if ("failure" in answer) pending?.reject(new Error(answer.failure));
    else return "warning" in answer ? warnOnce(answer.warning) : undefined;
    pending = undefined;
  }

  const starting = (async () => {
    thread = adoptWorker(await plan.way.make(), die);
    thread.listen(take);
  })().catch((error) => die(messageOf(error)));

  const call = (name: keyof Engine, ...args: unknown[]): Promise<unknown> =>
    new Promise((resolve, reject) => {
      if (ended) return reject(ended);
      pending = { resolve, reject };
      looks = 0;
      const post = (): void => thread?.post({ name, args } satisfies Call, transfersOf(args[0]));
      if (early === null) post();
      else early = post;
    });
  return {
    call: call as Link["call"],
    async stop() {
      end(new Error("the engine was stopped"));
      if (!thread) await starting;
      await thread?.stop();
    },
  };
}

/**
 * Links to engines on workers, which must greet, and then answer each call, within `timeout` ms. `needed`:
 * the pilot cannot do without them, so the last way is worth waiting for.
 */
export function threadLinks(id: string, source: WorkerSource, timeout: number, needed: boolean): LinkOpener {
  const { ways } = source;
  let greeted: Way | undefined;
  let tries = 0;
  /** Set once a script has had all its time and never greeted. It is not run again. */
  let givenUp: Error | undefined;
  return (onDeath) => {
    if (givenUp) throw givenUp;
    const index = source.first;
    const way = ways[index];
    const known = way.isOurs || way === greeted;
    const hasty = tries++ < ways.length - 1;
    const patience = hasty ? HASTY_GREETING_MS : needed ? timeout : LAST_GREETING_MS;
    return openLine({
      id,
      way,
      timeout,
      greetingTimeout: known ? timeout : Math.min(timeout, patience),
      onGreeting: () => (greeted = way),
      onNoGreeting(error, silent) {
        if (silent && !known && !hasty) givenUp = error;
        source.first = (index + 1) % ways.length;
      },
      onDeath,
    });
  };
}
