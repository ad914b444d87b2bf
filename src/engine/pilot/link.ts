// The line from the calling thread to an engine.
import { createBirpc } from "birpc";
import { createEngine, transfersOf, type Engine } from "./engine.js";
import { nextTask, startThread } from "#thread-host";

/** Once a link is stopped or its worker has died, calls reject. */
export interface Link {
  call<Name extends keyof Engine>(
    name: Name,
    ...args: Parameters<Engine[Name]>
  ): Promise<Awaited<ReturnType<Engine[Name]>>>;
  stop(): Promise<void>;
}

/** Opens a link to a new engine. `onDeath` is told if its worker ends without being asked to. */
export type LinkOpener = (onDeath: (reason: string) => void) => Link;

/** Links to engines on the calling thread, which runs each call as a task of its own. */
export function inlineLinks(): LinkOpener {
  return () => {
    let engine: Engine | null = createEngine();
    const call = async (name: keyof Engine, ...args: unknown[]): Promise<unknown> => {
      await nextTask();
      if (!engine) throw new Error("the engine was stopped");
      return Reflect.apply(engine[name], engine, args);
    };
    return { call: call as Link["call"], stop: async () => void (engine = null) };
  };
}

/** Links to engines on workers, which must answer each call within `timeout` ms. */
export function threadLinks(timeout: number): LinkOpener {
  return (onDeath) => {
    const thread = startThread((reason) => {
      if (rpc.$closed) return;
      rpc.$close(new Error(reason));
      onDeath(reason);
    });
    const rpc = createBirpc<Engine, object, false>(
      {},
      {
        post: (message) => thread.post(message, transfersOf(message)),
        on: thread.listen,
        proxify: false,
        timeout,
        onTimeoutError() {
          throw new Error(`it did not answer within ${timeout} ms`);
        },
      },
    );
    return {
      call: rpc.$call as Link["call"],
      stop() {
        rpc.$close();
        return thread.stop();
      },
    };
  };
}
