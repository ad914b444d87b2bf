// Colours are [red, green, blue]. Shading goes in a few steps, which looks drawn and keeps the files small.
import { clamp } from "./shapes.mjs";

export const rgb = (hex) => [hex >> 16, (hex >> 8) & 255, hex & 255];

export const steps = (value, count) => Math.round(value * count) / count;

/** From colour `a` to colour `b`, each an array or a number such as 0xff8800. */
export function mix(a, b, share, count = 8) {
  const [from, to] = [a, b].map((color) => (Array.isArray(color) ? color : rgb(color)));
  return from.map((value, channel) => value + (to[channel] - value) * steps(clamp(Number(share)), count));
}

/** Through several colours, as `share` goes from 0 to 1. */
export function gradient(colors, share, count = 4) {
  const at = clamp(share) * (colors.length - 1);
  const index = Math.min(colors.length - 2, Math.floor(at));
  return mix(colors[index], colors[index + 1], at - index, count);
}

/** Lighter above 0 and darker below. */
export const shade = (color, amount) => mix(color, amount > 0 ? 0xfff8e8 : 0x04050c, Math.abs(amount), 24);

/** The colour of a cell, lit from the top left: walls get a bevel, and throw a shadow on the floor. */
export function light(design, x, y, isFloor) {
  const { wall, bevel = 3 } = design;
  const distance = wall(x, y);
  if (isFloor) {
    const shadow = steps(clamp(0.6 - wall(x - 2.5, y - 3) / 4), 3);
    return shade(design.paintFloor(x, y, distance), -0.4 * shadow - (distance < 1.2 ? 0.2 : 0));
  }
  const color = design.paintWall(x, y, -distance);
  if (-distance > bevel) return color;
  const facing = -(0.6 * (wall(x + 0.5, y) - wall(x - 0.5, y)) + 0.8 * (wall(x, y + 0.5) - wall(x, y - 0.5)));
  return shade(color, steps(facing * clamp(1.3 + distance / bevel), 4) * (facing > 0 ? 0.4 : 0.5));
}
