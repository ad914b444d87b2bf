import { describe, expect, test } from "vitest";
import { loadMap } from "../../../dist/index.js";
import { chunk, makePng, ROOM, savedByEditor } from "./helpers.js";

/** The fixtures are 48x32, with these quarters: red and green above, blue and earth below. */
const QUARTERS = { R: [255, 0, 0], G: [0, 255, 0], B: [0, 0, 255], E: [0x60, 0x40, 0x20] };
const PLAIN = savedByEditor("plain.jpg");

const load = (texture) => loadMap({ "map.png": ROOM, "texture.jpeg": texture });

async function quartersOf(texture) {
  const { looks, warnings } = await load(texture);
  expect(warnings).toEqual([]);
  const { width, height, data } = looks.texture;
  const nameAt = (x, y) => {
    const at = (((y * height) / 4) * width + (x * width) / 4) * 4;
    const isNear = (name) =>
      [...QUARTERS[name], 255].every((value, part) => Math.abs(data[at + part] - value) < 8);
    return Object.keys(QUARTERS).find(isNear);
  };
  return `${width}x${height} ${nameAt(1, 1)}${nameAt(3, 1)}${nameAt(1, 3)}${nameAt(3, 3)}`;
}

function withSegment(marker, body) {
  const head = [0xff, marker, (body.length + 2) >> 8, body.length + 2];
  return Buffer.concat([PLAIN.subarray(0, 2), Buffer.from(head), body, PLAIN.subarray(2)]);
}

test.each(["plain", "progressive-restarts", "rgb", "cmyk", "ycck"])(
  "%s.jpg has its colours",
  async (name) => {
    expect(await quartersOf(savedByEditor(`${name}.jpg`))).toBe("48x32 RGBE");
  },
);

test("a thumbnail, fill bytes and what follows the picture are passed over", async () => {
  const other = savedByEditor("arithmetic.jpg");
  const padded = Buffer.concat([PLAIN.subarray(0, 2), Buffer.from([0xff, 0xff]), PLAIN.subarray(2), other]);
  for (const jpeg of [withSegment(0xe1, other), padded]) expect(await quartersOf(jpeg)).toBe("48x32 RGBE");
});

describe("orientation", () => {
  test.each([
    [1, "48x32 RGBE"],
    [2, "48x32 GREB"],
    [3, "48x32 EBGR"],
    [4, "48x32 BERG"],
    [5, "32x48 RBGE"],
    [6, "32x48 BREG"],
    [7, "32x48 EGBR"],
    [8, "32x48 GERB"],
    [9, "48x32 RGBE"],
  ])("%i shows %s, in a JPEG and a PNG", async (value, shown) => {
    const big = Buffer.from(`4d4d002a0000000800010112000300000001000${value}0000`, "hex");
    const little = Buffer.from(`49492a0008000000010012010300010000000${value}000000`, "hex");
    const png = makePng(
      { width: 48, height: 32, colorType: 2, extra: [chunk("eXIf", little)] },
      (x, y) => Object.values(QUARTERS)[(x < 24 ? 0 : 1) + (y < 16 ? 0 : 2)],
    );
    expect(await quartersOf(png)).toBe(shown);
    expect(await quartersOf(withSegment(0xe1, Buffer.concat([Buffer.from("Exif\0\0"), big])))).toBe(shown);
  });

  test("that points outside its data is ignored", async () => {
    const exif = Buffer.from("4578696600004d4d002affffff00000101120003000000010006", "hex");
    expect(await quartersOf(withSegment(0xe1, exif))).toBe("48x32 RGBE");
  });
});

test.each([
  [savedByEditor("arithmetic.jpg"), /arithmetic coding is not supported; save it as/],
  [PLAIN.subarray(0, -20), /cut short/],
])("one that cannot be drawn is named (%#)", async (jpeg, cause) => {
  expect((await load(jpeg)).warnings).toEqual([expect.stringMatching(cause)]);
});

test("the decoder leaves no trace in the global objects", async () => {
  await load(PLAIN);
  expect([globalThis.pdfjsImageDecoders, String(Math.sumPrecise).includes("reduce")]).toEqual([
    undefined,
    false,
  ]);
});
