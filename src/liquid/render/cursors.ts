import { clamp } from "../../base/integers.js";
import type { Cursor } from "../kernel/types.js";
import type { Color } from "../level/colors.js";
import type { Level } from "../level/level.js";
import type { Looks, Picture } from "../level/looks.js";
import type { TeamColors } from "./palette.js";
import { BLACK, brightness, FULL_WEIGHT, layOver, mix, toPixel, weightOf, WHITE } from "./pixel.js";
import { stretch } from "./stretch.js";

/** A cursor's radius is the map's width plus its height over this, within the limits below. */
const MAP_TO_RADIUS = 130;
const MIN_RADIUS = 3;
const MAX_RADIUS = 24;

/** Draws one cursor over `pixels`. */
export type CursorPainter = (cursor: Cursor, pixels: Int32Array) => void;

/** A disc of the team's colour in a white ring in a black one, which shows on any army and any floor. */
function ringSprite(radius: number, color: number): Int32Array {
  const side = 2 * radius + 1;
  return Int32Array.from({ length: side * side }, (_, at) => {
    const distance = Math.sqrt(((at % side) - radius) ** 2 + (Math.floor(at / side) - radius) ** 2);
    const inside = (edge: number): number => Math.round(clamp(edge - distance + 0.5, 0, 1) * FULL_WEIGHT);
    const shade = mix(mix(BLACK, WHITE, inside(radius * 0.85)), color, inside(radius * 0.55));
    return (Math.min(255, inside(radius + 0.4)) << 24) | shade;
  });
}

/** Real maps paint the mask white where the team's colour goes, and leave the rest clear. */
function pictureSprite(side: number, color: number, picture: Picture, mask: Picture | undefined): Int32Array {
  const tint = mask && stretch(mask, side, side);
  return stretch(picture, side, side).map((word, at) => {
    const weight = tint ? (brightness(tint[at]) * weightOf(tint[at] >>> 24)) >> 8 : 0;
    const alpha = Math.max(word >>> 24, weight);
    return (alpha << 24) | mix(word, color, word >>> 24 === 0 ? FULL_WEIGHT : weightOf(weight));
  });
}

/** A cursor as `2 × radius + 1` rows of as many words `0xaarrggbb`: the map's own picture, or a ring. */
export function cursorSprite({ cursor, cursorColor }: Looks, color: number, radius: number): Int32Array {
  return cursor ? pictureSprite(2 * radius + 1, color, cursor, cursorColor) : ringSprite(radius, color);
}

/** A picture needs more pixels than a ring to be made out. */
export function cursorRadius(looks: Looks, ringRadius: number): number {
  return looks.cursor ? 2 * ringRadius : ringRadius;
}

/** Prepares to draw cursors of a size that suits the level. */
export function createCursorPainter(
  { width, height }: Level,
  looks: Looks,
  colors: TeamColors,
): CursorPainter {
  const ringRadius = clamp(Math.round((width + height) / MAP_TO_RADIUS), MIN_RADIUS, MAX_RADIUS);
  const radius = cursorRadius(looks, ringRadius);
  const side = 2 * radius + 1;
  const sprites: Partial<Record<Color, Int32Array>> = {};
  return ({ color, x, y }, pixels) => {
    const sprite = (sprites[color] ??= cursorSprite(looks, colors[color], radius));
    for (let row = Math.max(0, y - radius); row <= Math.min(height - 1, y + radius); row++) {
      for (let column = Math.max(0, x - radius); column <= Math.min(width - 1, x + radius); column++) {
        const word = sprite[(row - y + radius) * side + column - x + radius];
        const at = row * width + column;
        pixels[at] = layOver(pixels[at], toPixel(word), weightOf(word >>> 24));
      }
    }
  };
}
