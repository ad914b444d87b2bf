import fc from "fast-check";
import { expect, test } from "vitest";
import xxhash from "xxhash-wasm";
import { combineHashes, formatHash, hashBytes } from "../../dist/base/hash.js";

const { h64Raw } = await xxhash();

test("hashBytes is XXH64 at every length round its stripes, and at every alignment", () => {
  const bytes = Uint8Array.from({ length: 208 }, (_, index) => (index * index * 37 + 11) & 255);
  for (let length = 0; length <= 200; length++) {
    const view = bytes.subarray(length % 8, (length % 8) + length);
    expect(hashBytes(view), `${length} bytes`).toBe(h64Raw(view));
  }
});

test("hashBytes carries between its halves as xxhash-wasm does", () => {
  const edgy = fc.array(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), { maxLength: 300, size: "max" });
  const bytes = fc.oneof(
    fc.uint8Array({ maxLength: 3000, size: "max" }),
    edgy.map((list) => Uint8Array.from(list)),
  );
  fc.assert(
    fc.property(bytes, (input) => hashBytes(input) === h64Raw(input)),
    { seed: 1, numRuns: 300 },
  );
});

test("combineHashes hashes its parts in order, little-endian", () => {
  const bytes = new Uint8Array(16).fill(0xff, 8).fill(1, 0, 1);
  expect(combineHashes([1n, 2n ** 64n - 1n])).toBe(h64Raw(bytes));
});

test("formatHash pads to 16 digits", () => {
  expect(formatHash(0xabn)).toBe("00000000000000ab");
});
