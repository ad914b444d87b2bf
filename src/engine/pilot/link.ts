// The line from the calling thread to an engine. One call is under way at a time.
import { LockstepError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import type { Simulation } from "../game/contract.js";
import { createEngine, transfersOf, type Engine } from "./engine.js";
import type { Greeting, ThreadStarter } from "./port.js";

/** An engine on the calling thread answers at once, which spares each round a promise and a task. */
export type Soon<Result> = Result | Promise<Result>;

/** Goes on with a result as soon as there is one. */
export function after<Result, Next>(soon: Soon<Result>, next: (result: Result) => Next): Soon<Next> {
  return soon instanceof Promise ? soon.then(next) : next(soon);
}

/** What is posted to a worker. */
export interface Call {
  readonly name: string;
  readonly args: unknown[];
}

/** What it posts back. */
export type Answer = { readonly result: unknown } | { readonly failure: string };

/** Once a link is stopped or its worker has died, calls fail. */
export interface Link {
  call<Name extends keyof Engine>(
    name: Name,
    ...args: Parameters<Engine[Name]>
  ): Soon<Awaited<ReturnType<Engine[Name]>>>;
  stop(): Promise<void>;
}

/** Opens a link to a new engine. `onDeath` is told if its worker ends without being asked to. */
export type LinkOpener = (onDeath: (reason: string) => void) => Link;

/** Links to engines on the calling thread. */
export function inlineLinks(game: Simulation): LinkOpener {
  return () => {
    let engine: Engine | null = createEngine(game);
    const call = (name: keyof Engine, ...args: unknown[]): unknown => {
      if (!engine) throw new Error("the engine was stopped");
      return Reflect.apply(engine[name], engine, args);
    };
    return {
      call: call as Link["call"],
      async stop() {
        engine?.stop();
        engine = null;
      },
    };
  };
}

/** A silent worker is looked for this many times within the timeout, which is cheaper than a timer a call. */
const LOOKS = 4;

/** Links to engines on workers, which must greet, and then answer each call, within `timeout` ms. */
export function threadLinks(id: string, startThread: ThreadStarter, timeout: number): LinkOpener {
  return (onDeath) => {
    let pending: { resolve(result: unknown): void; reject(error: Error): void; looks: number } | undefined;
    /** The first call, held until the worker listens. Null once it does. */
    let early: (() => void) | undefined | null;
    let ended: Error | undefined;
    const watch = setInterval(() => {
      if (!pending || ++pending.looks <= LOOKS) return;
      const silence = early === null ? "it did not answer" : "its script did not serve the game";
      end(new Error(`${silence} within ${timeout} ms`));
    }, timeout / LOOKS);

    function end(error: Error): void {
      ended ??= error;
      clearInterval(watch);
      pending?.reject(ended);
      pending = undefined;
    }

    function take(message: Partial<Greeting> & Partial<Answer>): void {
      if (early === null) {
        if ("failure" in message) pending?.reject(new Error(message.failure));
        else if ("result" in message) pending?.resolve(message.result);
        else return;
        pending = undefined;
      } else if (message.liquidLockstep === id) {
        early?.();
        early = null;
      } else if (message.liquidLockstep !== undefined) {
        end(new LockstepError("wrong-game", `it serves ${quote(message.liquidLockstep)}, not ${quote(id)}`));
      }
    }

    let thread: ReturnType<ThreadStarter>;
    try {
      thread = startThread((reason) => {
        if (ended) return;
        end(new Error(reason));
        onDeath(reason);
      });
    } catch (error) {
      clearInterval(watch);
      throw error;
    }
    // The worker's script may post messages of its own.
    thread.listen((message) => typeof message === "object" && message && take(message));
    const call = (name: keyof Engine, ...args: unknown[]): Promise<unknown> =>
      new Promise((resolve, reject) => {
        if (ended) return reject(ended);
        pending = { resolve, reject, looks: 0 };
        const post = (): void => thread.post({ name, args } satisfies Call, transfersOf(args[0]));
        if (early === null) post();
        else early = post;
      });
    return {
      call: call as Link["call"],
      stop() {
        end(new Error("the engine was stopped"));
        return thread.stop();
      },
    };
  };
}
