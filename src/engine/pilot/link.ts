// The line from the calling thread to an engine. One call is under way at a time.
import type { Simulation } from "../game/contract.js";
import { createEngine, type Engine } from "./engine.js";

/** An engine on the calling thread answers at once, which spares each round a promise and a task. */
export type Soon<Result> = Result | Promise<Result>;

/** Goes on with a result as soon as there is one. */
export function after<Result, Next>(soon: Soon<Result>, next: (result: Result) => Next): Soon<Next> {
  return soon instanceof Promise ? soon.then(next) : next(soon);
}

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
