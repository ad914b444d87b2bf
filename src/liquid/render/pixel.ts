/** The weight at which {@link mix} gives its second colour alone. */
export const FULL_WEIGHT = 256;
export const BLACK = 0x000000;
export const WHITE = 0xffffff;
/** The alpha byte of an opaque pixel. */
export const OPAQUE = 0xff000000 | 0;

/** `from` moved towards `to` by `weight` in 256. It serves colours and pixels alike, and drops alpha. */
export function mix(from: number, to: number, weight: number): number {
  const rest = FULL_WEIGHT - weight;
  const outer = (Math.imul(from & 0xff00ff, rest) + Math.imul(to & 0xff00ff, weight)) >>> 8;
  const middle = (Math.imul(from & 0xff00, rest) + Math.imul(to & 0xff00, weight)) >>> 8;
  return (outer & 0xff00ff) | (middle & 0xff00);
}

/** The pixel `under`, which may be clear, with the colour of `pixel` laid over it by `weight` in 256. */
export function layOver(under: number, pixel: number, weight: number): number {
  if (under >>> 24 === 255) return mix(under, pixel, weight) | OPAQUE;
  const cover = weight + ((weightOf(under >>> 24) * (FULL_WEIGHT - weight)) >> 8);
  if (cover === 0) return under;
  return mix(under, pixel, Math.round((weight * FULL_WEIGHT) / cover)) | (Math.min(cover, 255) << 24);
}

/** A byte, such as an alpha, as a weight for {@link mix}. */
export function weightOf(byte: number): number {
  return byte + (byte >> 7);
}

/** Lightens a colour by a positive weight, or darkens it by a negative one. */
export function light(color: number, weight: number): number {
  return weight < 0 ? mix(color, BLACK, -weight) : mix(color, WHITE, weight);
}

/** The colour `0xrrggbb` as a little-endian word whose bytes are red, green, blue and 255. */
export function toPixel(color: number): number {
  return OPAQUE | ((color & 0xff) << 16) | (color & 0xff00) | ((color >> 16) & 0xff);
}

/** How light a colour looks, from 0 to 255. */
export function brightness(color: number): number {
  return (77 * ((color >> 16) & 0xff) + 150 * ((color >> 8) & 0xff) + 29 * (color & 0xff)) >> 8;
}
