import xxhash from "xxhash-wasm";
import type { Engine } from "../loops.js";
import { plainEngine } from "../plain/engine.js";

let engine: Promise<Engine> | undefined;

/** The WebAssembly backend, compiled on first use. So far only its checksum runs in WebAssembly. */
export function loadWasmEngine(): Promise<Engine> {
  return (engine ??= xxhash().then(({ h64Raw }) => ({
    ...plainEngine,
    name: "wasm",
    hash: (bytes) => h64Raw(bytes),
  })));
}
