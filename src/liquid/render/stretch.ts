import type { Picture } from "../level/looks.js";
import { OPAQUE, toPixel } from "./pixel.js";

/** A picture at another size, as words `0xaarrggbb`. Each is the mean of the pixels that it covers. */
export function stretch(picture: Picture, width: number, height: number): Int32Array {
  const { data } = picture;
  const result = new Int32Array(width * height);
  for (let y = 0; y < height; y++) {
    const top = Math.floor((y * picture.height) / height);
    const bottom = Math.max(top + 1, Math.floor(((y + 1) * picture.height) / height));
    for (let x = 0; x < width; x++) {
      const left = Math.floor((x * picture.width) / width);
      const right = Math.max(left + 1, Math.floor(((x + 1) * picture.width) / width));
      let red = 0;
      let green = 0;
      let blue = 0;
      let alpha = 0;
      for (let row = top; row < bottom; row++) {
        for (let at = (row * picture.width + left) * 4; at < (row * picture.width + right) * 4; at += 4) {
          // Weighing by alpha keeps the colour of clear pixels out of the edges.
          red += data[at] * data[at + 3];
          green += data[at + 1] * data[at + 3];
          blue += data[at + 2] * data[at + 3];
          alpha += data[at + 3];
        }
      }
      if (alpha === 0) continue;
      const cover = alpha / ((right - left) * (bottom - top));
      result[y * width + x] = (cover << 24) | ((red / alpha) << 16) | ((green / alpha) << 8) | (blue / alpha);
    }
  }
  return result;
}

/** Rows of words `0xaarrggbb` as a picture. */
export function toPicture(words: Int32Array, width: number): Picture {
  const pixels = words.map((word) => (toPixel(word) & ~OPAQUE) | (word & OPAQUE));
  return { width, height: words.length / width, data: new Uint8Array(pixels.buffer) };
}
