import { deflateSync } from "node:zlib";
import jpeg from "jpeg-js";
import { describe, expect, test } from "vitest";
import { loadMap, MAP_LIMITS } from "../../../dist/liquid/loader/index.js";
import { decodePng } from "../../../dist/liquid/loader/png.js";
import { chunk, fault, greyPng, makePng, pngWith, ROOM, xml } from "./helpers.js";

const OWN_SIZE = { force: { resample: false } };
const DEPTHS = { 0: [1, 2, 4, 8, 16], 2: [8, 16], 3: [1, 2, 4, 8], 4: [8, 16], 6: [8, 16] };
const KINDS = Object.entries(DEPTHS).flatMap(([type, depths]) =>
  depths.flatMap((bits) =>
    [false, true].map((interlaced) => ({ colorType: Number(type), bits, interlaced })),
  ),
);
const jpegOf = (width, height, value) =>
  jpeg.encode({ width, height, data: Buffer.alloc(width * height * 4, value) }, 95).data;

describe("PNG", () => {
  test.each(KINDS)(
    "type $colorType at $bits bits, interlaced $interlaced, gives the clean level",
    async (kind) => {
      const max = 2 ** kind.bits - 1;
      // The palette is upside down, and the floor is a transparent black wherever there is alpha.
      const palette = [chunk("PLTE", [5, 10, 15, 10, 20, 30]), chunk("tRNS", [0])];
      for (const [width, height] of [
        [37, 21],
        [3, 2],
        [1, 1],
      ]) {
        const isFloor = (x, y) => (x * x + 3 * y) % 5 !== 1;
        const png = makePng(
          { ...kind, width, height, extra: kind.colorType === 3 ? palette : [] },
          (x, y) => {
            const v = isFloor(x, y) ? max - ((x * y) % Math.ceil(max / 3)) : (x + y) % Math.ceil(max / 3);
            return {
              0: [v],
              2: [v, v, v],
              3: [isFloor(x, y) ? 0 : 1],
              4: [0, max - v],
              6: [0, 0, 0, max - v],
            }[kind.colorType];
          },
        );
        const clean = await loadMap(greyPng(width, height, isFloor), OWN_SIZE);
        expect((await loadMap(png, OWN_SIZE)).checksum).toBe(clean.checksum);
      }
    },
  );

  test("colours and every kind of transparency reach the pixels", () => {
    const pixelsOf = (format, samples) => [
      ...decodePng(
        makePng({ width: 2, height: 1, ...format }, (x) => samples[x]),
        "t",
      ).data,
    ];
    const keyed = { colorType: 2, extra: [chunk("tRNS", [0, 1, 0, 2, 0, 3])] };
    expect(
      pixelsOf(keyed, [
        [1, 2, 3],
        [1, 2, 4],
      ]),
    ).toEqual([1, 2, 3, 0, 1, 2, 4, 255]);
    expect(pixelsOf({ bits: 2, extra: [chunk("tRNS", [0, 1])] }, [[1], [2]])).toEqual([
      85, 85, 85, 0, 170, 170, 170, 255,
    ]);
    expect(pixelsOf({ bits: 16, extra: [chunk("tRNS", [1, 2])] }, [[0x102], [0x103]])).toEqual([
      1, 1, 1, 0, 1, 1, 1, 255,
    ]);
    const indexed = { colorType: 3, extra: [chunk("PLTE", [1, 2, 3, 4, 5, 6]), chunk("tRNS", [9])] };
    expect(pixelsOf(indexed, [[0], [1]])).toEqual([1, 2, 3, 9, 4, 5, 6, 255]);
  });

  test.each([
    ["a JPEG", jpegOf(8, 8, 255), /^map\.png: it is a JPEG file, not a PNG/],
    ["an empty file", new Uint8Array(), /^map\.png: the file is empty/],
    ["text", "version https://git-lfs", /^map\.png: it is not a PNG/],
    ["a cut file", ROOM.subarray(0, ROOM.length - 30), /^map\.png: broken PNG: it is cut short/],
    ["too few rows", pngWith({ width: 9, height: 9 }, deflateSync(Buffer.alloc(20))), /cut short/],
    [
      "padding",
      pngWith({ width: 9, height: 9 }, Buffer.concat([deflateSync(Buffer.alloc(20)), Buffer.alloc(500_000)])),
      /padded|cut short/,
    ],
    ["a flipped bit", ROOM.map((byte, at) => (at === 70 ? byte ^ 4 : byte)), /IDAT is damaged/],
    ["all wall", greyPng(50, 50, () => 127), /^map\.png: it is all wall/],
  ])("%s named map.png is refused with its name and the cause", async (_, content, message) => {
    await expect(loadMap({ "map.png": content })).rejects.toEqual(fault("bad-map", message));
  });

  test("a picture past the limit is refused from its header", async () => {
    for (const [width, height] of [
      [MAP_LIMITS.pictureSide + 1, 1],
      [6000, 6000],
      [2 ** 32 - 1, 2 ** 32 - 1],
    ]) {
      const png = pngWith({ width, height }, Buffer.from("not even deflate"));
      await expect(loadMap({ "map.png": ROOM, "glue.png": png })).rejects.toEqual(
        fault("too-large", `^glue.png: a picture of ${width}x${height}`),
      );
    }
  });

  test("layers that add up past the level's limit are refused before any is decoded", async () => {
    const png = pngWith({ width: 5000, height: 5000 }, Buffer.from("not even deflate"));
    await expect(loadMap({ "map.png": png, "layer2.png": png })).rejects.toEqual(
      fault("too-large", /^map\.png: .*5000x5000x2/),
    );
  });

  test("nothing is inflated beyond the pixels that the header announces", async () => {
    const surplus = Buffer.concat([Buffer.from([0, 255]), Buffer.alloc(40_000_000)]);
    // Inflating on into the broken tail, or into the broken profile, would fail.
    const data = Buffer.concat([deflateSync(surplus).subarray(0, 30_000), Buffer.alloc(50_000, 0xff)]);
    const png = pngWith({ width: 1, height: 1, extra: [chunk("iCCP", Buffer.from("x\0\0junk"))] }, data);
    expect((await loadMap(png, OWN_SIZE)).freeCells).toBe(1);
  });

  test("a map of 4096x4096 loads at its own size", async () => {
    const rows = Buffer.alloc(513 * 4096, 255).map((byte, at) => (at % 513 ? byte : 0));
    const png = pngWith({ width: 4096, height: 4096, bits: 1 }, deflateSync(rows));
    expect((await loadMap(png, OWN_SIZE)).freeCells).toBe(4096 * 4096);
  });
});

describe("layers and terrain", () => {
  test("further layers are scaled to the first", async () => {
    const map = await loadMap(
      { "map.png": greyPng(4, 2), "layer2.png": greyPng(2, 1, (x) => x === 1) },
      OWN_SIZE,
    );
    expect([map.depth, ...map.floor.subarray(8)]).toEqual([2, 0, 0, 1, 1, 0, 0, 1, 1]);
  });

  test("a layer after a gap is ignored with a warning", async () => {
    const map = await loadMap({ "map.png": ROOM, "layer3.png": ROOM });
    expect([map.depth, map.warnings]).toEqual([1, ["layer3.png is ignored, because there is no layer2.png"]]);
  });

  test.each(["glue", "boost", "danger", "medicine"])(
    "%s is the mean darkness of its picture",
    async (kind) => {
      const greys = [255, 255, 0, 0, 100, 200];
      const map = await loadMap(
        { "map.png": greyPng(3, 1), [`${kind}.png`]: greyPng(6, 1, (x) => greys[x]) },
        OWN_SIZE,
      );
      expect(map.terrain).toEqual({ [kind]: Uint8Array.of(0, 255, 105) });
    },
  );

  test("any pixel that is not white makes its cell one-way", async () => {
    const files = {
      "map.png": greyPng(3, 1),
      "one-way-north.png": greyPng(12, 4, (x) => (x === 1 ? 254 : 255)),
      "one-way-east.png": greyPng(3, 1, (x) => x === 2),
      "one-way-south.png": greyPng(3, 1, (x) => x !== 1),
      "one-way-west.png": greyPng(3, 1, (x) => x !== 2),
    };
    expect([...(await loadMap(files, OWN_SIZE)).terrain.oneWay]).toEqual([1 + 2, 2 + 4, 8]);
  });
});

describe("looks", () => {
  test("a texture takes its alpha from texture-alpha.jpeg, and leaves the checksum alone", async () => {
    const files = {
      "map.png": ROOM,
      "texture.jpg": jpegOf(16, 8, 200),
      "texture-alpha.jpeg": jpegOf(8, 8, 64),
      "cursor.png": greyPng(3, 3),
    };
    const { looks, checksum } = await loadMap(files);
    expect([looks.texture.width, looks.texture.height, looks.cursor.width]).toEqual([16, 8, 3]);
    expect(looks.texture.data[0]).toBeCloseTo(200, -1);
    expect(looks.texture.data[3]).toBeCloseTo(64, -1);
    expect(checksum).toBe((await loadMap(ROOM)).checksum);
    expect((await loadMap(files, { textures: false })).looks).toEqual({});
  });

  test("a broken texture costs only the looks", async () => {
    const map = await loadMap({ "map.png": ROOM, "texture.jpeg": jpegOf(16, 16, 9).subarray(0, 200) });
    expect([map.looks, map.warnings]).toEqual([{}, [expect.stringMatching(/^texture\.jpeg: broken JPEG/)]]);
  });

  test("a JPEG past the limit is left out from its header", async () => {
    const bytes = jpegOf(8, 8, 0);
    bytes.writeUInt32BE(0xfff0fff0, bytes.indexOf(Buffer.from([0xff, 0xc0])) + 5);
    const { looks, warnings } = await loadMap({ "map.png": ROOM, "texture.jpeg": bytes });
    expect([looks, warnings]).toEqual([{}, [expect.stringMatching(/65520x65520 is past the limit/)]]);
  });

  test("style.xml gives the colours, and the map's own outrank the base ones", async () => {
    const style = {
      "color-base-fg": "#123",
      "color-base-bg": "#010203",
      "view-color-map-bg": "AABBCCff",
      "team-color-red": "#f00",
      "keep-ratio": "no",
      "hidden-layer-alpha": ".5",
    };
    expect((await loadMap({ "map.png": ROOM, "style.xml": xml(style) })).looks).toEqual({
      wallColor: 0x112233,
      floorColor: 0xaabbcc,
      teamColors: { red: 0xff0000 },
      keepRatio: false,
      hiddenLayerAlpha: 0.5,
    });
  });
});
