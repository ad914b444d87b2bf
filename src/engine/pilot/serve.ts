// A worker's end of the line to a pilot.
import { LockstepError, messageOf } from "../../base/errors.js";
import { divertWarnings } from "../../base/warn.js";
import type { Simulation } from "../game/contract.js";
import { createEngine, transfersOf, type Engine } from "./engine.js";
import { LINE_VERSION, type Greeting, type Port } from "./port.js";
import type { Answer, Call } from "./thread-link.js";
import { parentLine } from "#thread-host";

/** Answers a pilot's calls. */
export function serveSimulation(game: Simulation, port: Port | undefined = parentLine()): void {
  if (!port) throw new LockstepError("bad-argument", "a game can be served only in a worker's script");
  const engine = createEngine(game);
  port.listen(async (message) => {
    const { name, args } = message as Call;
    try {
      const result: unknown = await Reflect.apply(engine[name as keyof Engine], engine, args);
      port.post({ result } satisfies Answer, transfersOf(result));
    } catch (error) {
      port.post({ failure: messageOf(error) } satisfies Answer, []);
    }
  });
  port.post({ liquidLockstep: game.id, version: LINE_VERSION } satisfies Greeting, []);
  divertWarnings((warning) => port.post({ warning } satisfies Answer, []));
}
