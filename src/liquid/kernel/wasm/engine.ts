import xxhash from "xxhash-wasm";
import { fromBase64 } from "../../../base/base64.js";
import { LockstepError, messageOf } from "../../../base/errors.js";
import type { Engine } from "../loops.js";
import { BINARY } from "./binary.generated.js";
import { createPool } from "./pool.js";

let engine: Promise<Engine> | undefined;

async function compile(): Promise<Engine> {
  try {
    const bytes = fromBase64(BINARY);
    const [module, { h64Raw }] = await Promise.all([WebAssembly.compile(bytes), xxhash()]);
    return { name: "wasm", hash: (data) => h64Raw(data), bind: createPool(module) };
  } catch (cause) {
    throw new LockstepError("no-wasm", `the wasm backend cannot run here: ${messageOf(cause)}`, { cause });
  }
}

/** The WebAssembly SIMD backend, compiled on first use. Rejects with `no-wasm` where it cannot run. */
export function loadWasmEngine(): Promise<Engine> {
  return (engine ??= compile());
}
