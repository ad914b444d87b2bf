import { setImmediate } from "node:timers/promises";

/** Resolves in a later task, after I/O and timers have had their turn. */
export function nextTask(): Promise<void> {
  return setImmediate();
}
