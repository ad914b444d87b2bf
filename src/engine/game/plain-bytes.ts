// Plain data as bytes: CBOR, with the order of keys kept.
import { decode, encode } from "cborg/extended";
import { LockstepError, messageOf } from "../../base/errors.js";
import { printable } from "../../base/text.js";
import { clonePlain } from "./clone.js";
import { digestPlain, type Inspection } from "./plain.js";

/** The bytes of data that has been checked to be plain. */
export function encodePlain(value: unknown): Uint8Array {
  // In Node it may be a Buffer from a shared pool.
  return new Uint8Array(encode(value));
}

/** Reads a stranger's bytes. The result is plain data that shares nothing with them. */
export function decodePlain(bytes: Uint8Array, how: Inspection): unknown {
  let value: unknown;
  try {
    value = decode(bytes);
  } catch (cause) {
    throw new LockstepError(how.code, `${how.name} cannot be read: ${printable(messageOf(cause))}`);
  }
  const own = clonePlain(value, how);
  digestPlain(own, how);
  return own;
}
