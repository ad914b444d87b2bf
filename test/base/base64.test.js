import { expect, test } from "vitest";
import { fromBase64 } from "../../dist/base/base64.js";

test("decodes every byte value at every length, padded or not", () => {
  for (let length = 0; length <= 260; length++) {
    const bytes = Uint8Array.from({ length }, (_, index) => index * 167 + length);
    const text = Buffer.from(bytes).toString("base64");
    expect(fromBase64(text)).toEqual(bytes);
    expect(fromBase64(text.replaceAll("=", ""))).toEqual(bytes);
  }
});
