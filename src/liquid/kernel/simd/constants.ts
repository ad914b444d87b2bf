import { CONSTANTS_AT } from "../wasm/memory-map";

/**
 * Gives back a vector through memory, in a slot from 0 to 3. V8 rebuilds a literal vector in every turn of a
 * loop, at three instructions each, but keeps one that it has loaded in a register.
 */
export function held(slot: i32, value: v128): v128 {
  v128.store(CONSTANTS_AT + slot * 16, value);
  return v128.load(CONSTANTS_AT + slot * 16);
}
