// What PNG and zip share: deflated data that may lie about its size, under a CRC that fflate does not check.

/** Compressed bytes inflated at a time. Deflate expands 1032 times at most, so a step stays under 17 MB. */
const INFLATE_STEP = 16_384;
/** No real block takes this many steps to give a byte. fflate needs quadratic time for such padding. */
const MAX_IDLE_STEPS = 16;
const CRC_POLYNOMIAL = 0xedb88320;

/** What one step of inflating came to. */
export type StepResult = "progress" | "idle" | "done";

/** Hands `bytes` to an inflater a step at a time, so that it can be stopped before it fills the memory. */
export function feed(bytes: Uint8Array, step: (chunk: Uint8Array, isLast: boolean) => StepResult): void {
  for (let at = 0, idle = 0; at < bytes.length; at += INFLATE_STEP) {
    const result = step(bytes.subarray(at, at + INFLATE_STEP), at + INFLATE_STEP >= bytes.length);
    if (result === "done") return;
    idle = result === "idle" ? idle + 1 : 0;
    if (idle > MAX_IDLE_STEPS) throw new Error("its compressed data is padded with junk");
  }
}

let crcTable: Int32Array | undefined;

/** The CRC-32 of `bytes`, as a signed integer. */
export function crc32(bytes: Uint8Array): number {
  const table = (crcTable ??= Int32Array.from({ length: 256 }, (_, value) => {
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? CRC_POLYNOMIAL : 0);
    return value;
  }));
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = table[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  return ~crc;
}
