// The two ways in which a picture's colours become the greys that a level is made from. Both use integers alone.
import type { Picture } from "../level/looks.js";
import type { Plane } from "./planes.js";

const FULL = 255;
/** libpng's default weights, with which Liquid War 6 reads a picture. They add up to 1 << WEIGHT_BITS. */
const RED = 6968;
const GREEN = 23_434;
const BLUE = 2366;
const WEIGHT_BITS = 15;

function onWhite(value: number, alpha: number): number {
  return alpha === FULL ? value : FULL - ((((FULL - value) * alpha + (FULL >> 1)) / FULL) | 0);
}

/** How bright each pixel looks on white, rounded down. */
export function toGrey({ width, height, data: pixels }: Picture): Plane {
  const data = new Uint8Array(width * height);
  for (let cell = 0, at = 0; cell < data.length; cell++, at += 4) {
    const alpha = pixels[at + 3];
    const red = RED * onWhite(pixels[at], alpha);
    const green = GREEN * onWhite(pixels[at + 1], alpha);
    data[cell] = (red + green + BLUE * onWhite(pixels[at + 2], alpha)) >> WEIGHT_BITS;
  }
  return { width, height, data };
}

/** The reading of `legacy-pictures`: the mean of red, green and blue, rounded down, whatever the alpha. */
export function toLegacyGrey({ width, height, data: pixels }: Picture): Plane {
  const data = new Uint8Array(width * height);
  for (let cell = 0, at = 0; cell < data.length; cell++, at += 4) {
    data[cell] = ((pixels[at] + pixels[at + 1] + pixels[at + 2]) / 3) | 0;
  }
  return { width, height, data };
}

/** Whether every pixel is an opaque grey, so that both readings are sure to agree. */
export function isPlainGrey({ data }: Picture): boolean {
  for (let at = 0; at < data.length; at += 4) {
    if (data[at] !== data[at + 1] || data[at] !== data[at + 2] || data[at + 3] !== FULL) return false;
  }
  return true;
}
