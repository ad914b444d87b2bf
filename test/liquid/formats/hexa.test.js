import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { fromHexa, HexaSerializer, toHexa } from "../../../dist/liquid/formats/index.js";

const refusal = (code) => expect.objectContaining({ name: "LockstepError", code });

/** What Liquid War 6's serializer writes. */
const VECTORS = [
  ["Int8", -2, "fe"],
  ["Int16", 4660, "1234"],
  ["Int32", -123456789, "f8a432eb"],
  ["Int64", 1311862289879068560n, "1234abcd5678ef90"],
  ["Float", 1.5, "312e35303030303000"],
  ["Float", -0.1, "2d302e31303030303000"],
  ["String", "liquid", "6c697175696400"],
  ["String", "café", "636166c3a900"],
  ["Xyz", { x: 3, y: -4, z: 5 }, "0003fffc0005"],
  ["Whd", { width: 640, height: 400, depth: 2 }, "028001900002"],
  ["Color", { red: 1, green: 2, blue: 254, alpha: 255 }, "0102feff"],
];

describe("hexa text", () => {
  it("round-trips any bytes, in upper case and wrapped too", () => {
    const property = fc.property(fc.uint8Array({ maxLength: 300 }), fc.nat(80), (bytes, width) => {
      const text = toHexa(bytes);
      expect(text).toBe(Buffer.from(bytes).toString("hex"));
      const wrapped = text.toUpperCase().replace(new RegExp(`.{${width + 1}}`, "g"), "$&\r\n\t");
      expect(fromHexa(`\ufeff ${wrapped}`)).toEqual(bytes);
    });
    fc.assert(property, { seed: 1 });
  });

  it("names the place of a character that is no digit", () => {
    expect(() => fromHexa("00 1g")).toThrow('character 5 of the hexa is "g"');
    expect(() => fromHexa("00\u001b[")).toThrow("\\u001b");
    expect(() => fromHexa("0\u0161")).toThrow(refusal("bad-hexa"));
  });

  it("refuses half a byte, and arguments of the wrong type", () => {
    expect(() => fromHexa("abc")).toThrow(refusal("truncated"));
    expect(() => fromHexa(12)).toThrow(refusal("bad-argument"));
    expect(() => toHexa("12")).toThrow(refusal("bad-argument"));
    expect(() => toHexa(new Uint16Array(1))).toThrow(refusal("bad-argument"));
    expect(() => toHexa(new Uint8Array(2 ** 27 + 1))).toThrow(refusal("too-large"));
  });
});

describe("the serializer", () => {
  it.each(VECTORS)("writes and reads %s %o as Liquid War 6 does", (type, value, hexa) => {
    expect(String(new HexaSerializer()[`push${type}`](value))).toBe(hexa);
    expect(new HexaSerializer(hexa.toUpperCase())[`pop${type}`]()).toEqual(value);
  });

  it("pops any sequence as it was pushed, and again after a rewind", () => {
    const signed = (bits) => fc.integer({ min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 });
    const fields = (names, value) => fc.record(Object.fromEntries(names.map((name) => [name, value])));
    const types = {
      Int8: signed(8),
      Int16: signed(16),
      Int32: signed(32),
      Int64: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      Float: signed(32).map((millionths) => millionths / 1e6),
      String: fc.string({ unit: "binary" }).filter((text) => !text.includes("\0")),
      Xyz: fields(["x", "y", "z"], signed(16)),
      Whd: fields(["width", "height", "depth"], fc.nat(65535)),
      Color: fields(["red", "green", "blue", "alpha"], fc.nat(255)),
    };
    const item = fc.oneof(
      ...Object.entries(types).map(([type, value]) => fc.tuple(fc.constant(type), value)),
    );
    const property = fc.property(fc.array(item, { minLength: 1 }), (items) => {
      const out = new HexaSerializer();
      for (const [type, value] of items) out[`push${type}`](value);
      for (const input of [out, out, new HexaSerializer(out.toBytes()), new HexaSerializer(String(out))]) {
        input.rewind();
        expect(input.atEnd).toBe(false);
        expect(items.map(([type]) => [type, input[`pop${type}`]()])).toEqual(items);
        expect(input.atEnd).toBe(true);
      }
    });
    fc.assert(property, { seed: 2 });
  });

  it.each([
    [1 / 128, "0.007812"],
    [3 / 128, "0.023438"],
    [-5 / 128, "-0.039062"],
    [-0, "-0.000000"],
    [1e21, "1000000000000000000000.000000"],
  ])("prints the float %d as C does", (value, text) => {
    expect(new HexaSerializer().pushFloat(value).popString()).toBe(text);
  });

  it.each([
    ["Int8", 128],
    ["Int16", 1.5],
    ["Int32", 2 ** 31],
    ["Int64", 2n ** 63n],
    ["Int64", 2 ** 53],
    ["Float", NaN],
    ["String", "a\0b"],
    ["String", "\ud800"],
    ["Xyz", { x: 1, y: 2, z: 40000 }],
    ["Whd", null],
    ["Color", { red: 1, green: 2, blue: 3 }],
    ["Bytes", "00"],
  ])("refuses to push %s %o, and adds nothing", (type, value) => {
    const out = new HexaSerializer("01");
    expect(() => out[`push${type}`](value)).toThrow(refusal("bad-argument"));
    expect(String(out)).toBe("01");
  });

  it.each([
    ["Int32", "410203", "truncated"],
    ["String", "4142", "truncated"],
    ["String", "41ff00", "corrupt"],
    ["Float", "4100", "corrupt"],
  ])("refuses to pop %s from %s, and stays where it was", (type, hexa, code) => {
    const input = new HexaSerializer(hexa);
    expect(() => input[`pop${type}`]()).toThrow(refusal(code));
    expect(input.popInt8()).toBe(0x41);
  });

  it("never writes to the bytes it was given", () => {
    const bytes = Uint8Array.of(1, 2, 3);
    expect(String(new HexaSerializer(bytes.subarray(0, 2)).pushInt8(9))).toBe("010209");
    expect([...bytes]).toEqual([1, 2, 3]);
  });
});
