// fast-png does the decoding, behind a guard: on its own it inflates without limit, reads chunks that we
// have no use for, and cannot read interlaced pictures of under 8 bits. So the data is inflated here, up to
// the size that the header gives, and each interlace pass is handed over as a plain picture of its own.
import { decode } from "fast-png";
import { Unzlib, zlibSync } from "fflate";
import type { Picture } from "../level/looks.js";
import { feed } from "./deflate.js";
import { decodingError } from "./errors.js";
import { CHANNELS, PALETTE, readChunks, wrapChunks, type PngChunks } from "./png-chunks.js";

/** First column, first row, column step and row step of each pass. */
type Pass = readonly [number, number, number, number];
const WHOLE: readonly Pass[] = [[0, 0, 1, 1]];
const ADAM7: readonly Pass[] = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

function inflateExactly(packed: Uint8Array, length: number): Uint8Array {
  const result = new Uint8Array(length);
  let filled = 0;
  const inflater = new Unzlib((bytes) => {
    if (filled < length) result.set(bytes.subarray(0, length - filled), filled);
    filled += bytes.length;
  });
  feed(packed, (chunk) => {
    const before = filled;
    inflater.push(chunk);
    return filled >= length ? "done" : filled > before ? "progress" : "idle";
  });
  if (filled < length) throw new Error("its pixels are cut short");
  return result;
}

/** The colour of each sample value of a one-channel picture of up to 8 bits, four bytes each. */
function colorTable({ colorType, bits, palette, transparency }: PngChunks): Uint32Array {
  const table = new Uint8Array(256 * 4);
  const max = (1 << Math.min(bits, 8)) - 1;
  for (let value = 0; value <= max; value++) {
    if (colorType === PALETTE) {
      table.set(palette.subarray(value * 3, value * 3 + 3), value * 4);
      table[value * 4 + 3] = transparency[value] ?? 255;
    } else {
      table.fill((value * 255) / max, value * 4, value * 4 + 3);
      table[value * 4 + 3] = value === transparency[1] ? 0 : 255;
    }
  }
  return new Uint32Array(table.buffer);
}

/** Writes the samples of one pass into the picture, as 8-bit red, green, blue and alpha. */
function paintPass(png: PngChunks, pass: Pass, samples: ArrayLike<number>, data: Uint8Array): void {
  const { width, height, bits, transparency: key } = png;
  const [left, top, stepX, stepY] = pass;
  const channels = CHANNELS[png.colorType];
  const columns = Math.ceil((width - left) / stepX);
  const stride = bits < 8 ? Math.ceil((columns * bits) / 8) : columns * channels;
  const drop = bits === 16 ? 8 : 0;
  const [table, pixels] = [colorTable(png), new Uint32Array(data.buffer)];
  const [green, blue] = channels < 3 ? [0, 0] : [1, 2];
  const hasAlpha = channels % 2 === 0;
  const keyed = !hasAlpha && key.length === 2 * channels;
  const [keyRed, keyGreen, keyBlue] = [0, green, blue].map((at) => (key[2 * at] << 8) | key[2 * at + 1]);
  for (let y = top, row = 0; y < height; y += stepY, row += stride) {
    for (let x = 0, pixel = y * width + left; x < columns; x++, pixel += stepX) {
      if (bits < 8) {
        const bit = x * bits;
        pixels[pixel] = table[(samples[row + (bit >> 3)] >> (8 - bits - (bit & 7))) & ((1 << bits) - 1)];
      } else if (channels === 1 && bits === 8) {
        pixels[pixel] = table[samples[row + x]];
      } else {
        const at = row + x * channels;
        const clear =
          keyed &&
          samples[at] === keyRed &&
          samples[at + green] === keyGreen &&
          samples[at + blue] === keyBlue;
        data[pixel * 4] = samples[at] >> drop;
        data[pixel * 4 + 1] = samples[at + green] >> drop;
        data[pixel * 4 + 2] = samples[at + blue] >> drop;
        data[pixel * 4 + 3] = hasAlpha ? samples[at + channels - 1] >> drop : clear ? 0 : 255;
      }
    }
  }
}

function decodePixels(png: PngChunks): Picture {
  const passes = (png.interlaced ? ADAM7 : WHOLE)
    .map((pass) => {
      const width = Math.ceil((png.width - pass[0]) / pass[2]);
      const height = Math.ceil((png.height - pass[1]) / pass[3]);
      const length = height * (1 + Math.ceil((width * CHANNELS[png.colorType] * png.bits) / 8));
      return { pass, width, height, length };
    })
    .filter(({ width, height }) => width > 0 && height > 0);
  const total = passes.reduce((sum, { length }) => sum + length, 0);
  const filtered = inflateExactly(png.data, total);
  const data = new Uint8Array(png.width * png.height * 4);
  let at = 0;
  for (const { pass, width, height, length } of passes) {
    const stored = zlibSync(filtered.subarray(at, (at += length)), { level: 0 });
    paintPass(png, pass, decode(wrapChunks({ ...png, width, height }, stored)).data, data);
  }
  return { width: png.width, height: png.height, data };
}

/** Decodes a PNG of any colour type, depth and interlacing. Gamma and colour profiles are ignored. */
export function decodePng(bytes: Uint8Array, path: string): Picture {
  try {
    return decodePixels(readChunks(bytes, path));
  } catch (error) {
    throw decodingError(path, "broken PNG", error);
  }
}
