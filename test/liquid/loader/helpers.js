import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { crc32, deflateSync } from "node:zlib";
import { expect, onTestFinished } from "vitest";

const CHANNELS = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
const ADAM7 = ["0088", "4088", "0448", "2044", "0224", "1022", "0112"].map((pass) => [...pass].map(Number));

export function chunk(type, body) {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), Buffer.from(body), Buffer.alloc(4)]);
  bytes.writeUInt32BE(body.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** A PNG round compressed pixel data that the caller supplies. */
export function pngWith({ width, height, bits = 8, colorType = 0, interlaced = false, extra = [] }, data) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, bits, colorType, 0, 0, Number(interlaced)]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const parts = [chunk("IDAT", data.subarray(0, 7)), chunk("IDAT", data.subarray(7))];
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", header),
    ...extra,
    ...parts,
    chunk("IEND", []),
  ]);
}

function filterRow(kind, row, above, step) {
  return row.map((byte, at) => {
    const [left, up, corner] = [row[at - step] ?? 0, above[at] ?? 0, above[at - step] ?? 0];
    const guess = left + up - corner;
    const paeth = [left, up, corner].reduce((a, b) => (Math.abs(guess - b) < Math.abs(guess - a) ? b : a));
    return byte - [0, left, up, (left + up) >> 1, paeth][kind];
  });
}

/** Writes any kind of PNG, with each of the five row filters in turn. `samplesAt` gives a pixel's samples. */
export function makePng(format, samplesAt) {
  const { width, height, bits = 8, colorType = 0, interlaced = false } = format;
  const rows = [];
  for (const [left, top, stepX, stepY] of interlaced ? ADAM7 : [[0, 0, 1, 1]]) {
    let above = [];
    for (let y = top; y < height && left < width; y += stepY) {
      const samples = [];
      for (let x = left; x < width; x += stepX) samples.push(...samplesAt(x, y));
      const row = Buffer.alloc(Math.ceil((samples.length * bits) / 8));
      samples.forEach((sample, at) => {
        if (bits === 16) row.writeUInt16BE(sample, at * 2);
        else row[(at * bits) >> 3] |= sample << (8 - bits - ((at * bits) & 7));
      });
      const kind = (rows.length / 2) % 5;
      rows.push(
        Buffer.from([kind]),
        filterRow(kind, row, above, Math.ceil((CHANNELS[colorType] * bits) / 8)),
      );
      above = row;
    }
  }
  return pngWith(format, deflateSync(Buffer.concat(rows), { level: 1 }));
}

/** An 8-bit grey PNG. `greyAt` gives a grey, or true for white and false for black. */
export function greyPng(width, height, greyAt = () => true) {
  const rows = Buffer.alloc((width + 1) * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const grey = greyAt(x, y);
      rows[y * (width + 1) + 1 + x] = grey === true ? 255 : grey;
    }
  }
  return pngWith({ width, height }, deflateSync(rows, { level: 1 }));
}

/** An 80x60 room with a pillar, which the default hints leave at its size. */
export const ROOM = greyPng(80, 60, (x, y) => Math.abs(x - 30) > 4 || Math.abs(y - 20) > 6);

export function xml(values) {
  const lines = Object.entries(values).map(([key, value]) => `  <int key="${key}" value="${value}" />\n`);
  return `<?xml version="1.0"?>\n<lw6mapparam>\n${lines.join("")}</lw6mapparam>\n`;
}

/** A file as cjpeg, ImageMagick, Pillow, Info-ZIP or 7-Zip wrote it. */
export const savedByEditor = (name) =>
  readFileSync(new URL(`../../fixtures/editors/${name}`, import.meta.url));

/** Writes files into a folder that lasts for one test. */
export function folderWith(files) {
  const root = mkdtempSync(join(tmpdir(), "lockstep-maps-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
  return root;
}

/** Matches a LockstepError. */
export const fault = (code, message) =>
  expect.objectContaining({ name: "LockstepError", code, message: expect.stringMatching(message) });

/** Steps from one cell of a single-layer level with closed edges to another, or -1 if there is no way. */
export function stepsBetween({ width, height, floor }, [fromX, fromY], [toX, toY]) {
  const steps = new Int32Array(width * height).fill(-1);
  const queue = [fromY * width + fromX];
  steps[queue[0]] = 0;
  for (const cell of queue) {
    const [x, y] = [cell % width, Math.floor(cell / width)];
    for (let row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++) {
      for (let column = Math.max(0, x - 1); column <= Math.min(width - 1, x + 1); column++) {
        const next = row * width + column;
        if (!floor[next] || steps[next] >= 0) continue;
        steps[next] = steps[cell] + 1;
        queue.push(next);
      }
    }
  }
  return steps[toY * width + toX];
}
