// Hashes the results of a maths function. It runs on bare engines too.
import * as math from "../../dist/math/index.js";
import { drawFixedInputs } from "./fixed-inputs.js";
import { drawInputs, edgeInputs, FUNCTIONS } from "./inputs.js";

const INPUTS = 100_000;

/** A step of MurmurHash2's kind. It is one to one, so no single wrong word goes unseen. */
function mix(hash, word) {
  const product = Math.imul(hash ^ word, 0x5bd1e995);
  return product ^ (product >>> 15);
}

/** 16 hex digits over every bit of the function's results. All NaNs count as one, as they do in the language. */
export function hashResults(name, call = math[name]) {
  const view = new DataView(new ArrayBuffer(8));
  let upper = 1;
  let lower = 2;
  function add(value) {
    if (value === null || Number.isNaN(value)) view.setBigInt64(0, -1n);
    else view.setFloat64(0, value);
    upper = mix(upper, view.getInt32(0));
    lower = mix(lower, view.getInt32(4) ^ upper);
  }
  const sources = FUNCTIONS.includes(name)
    ? [edgeInputs(name), drawInputs(name, INPUTS)]
    : [drawFixedInputs(name, INPUTS)];
  for (const source of sources) {
    for (const args of source) {
      const result = call(...args);
      if (Array.isArray(result)) for (let at = 0; at < result.length; at++) add(result[at]);
      else add(result);
    }
  }
  return [upper, lower].map((word) => (word >>> 0).toString(16).padStart(8, "0")).join("");
}
