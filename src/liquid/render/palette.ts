import type { Color } from "../level/colors.js";

/** The built-in sets of team colours. */
export type Palette = "standard" | "classic" | "colorblind";

/** A colour such as `0xff8800` for each team. */
export type TeamColors = Readonly<Record<Color, number>>;

/** Each palette's colours. */
export const PALETTES: Readonly<Record<Palette, TeamColors>> = {
  standard: {
    red: 0xf5333f,
    green: 0x2fcf5a,
    blue: 0x3568ff,
    yellow: 0xffd92e,
    cyan: 0x1fe0dc,
    magenta: 0xe934dc,
    orange: 0xff8a1c,
    lightblue: 0x94c4ff,
    purple: 0xa472ff,
    pink: 0xff9cc4,
  },
  classic: {
    red: 0xff0000,
    green: 0x00ff00,
    blue: 0x0000ff,
    yellow: 0xffff00,
    cyan: 0x00ffff,
    magenta: 0xff00ff,
    orange: 0xff8800,
    lightblue: 0x88bbff,
    purple: 0xbb88ff,
    pink: 0xff88bb,
  },
  // These differ in lightness and along the blue-yellow axis, which red-green blindness leaves intact.
  colorblind: {
    red: 0xca4f05,
    green: 0x03a281,
    blue: 0x1644e2,
    yellow: 0xfff240,
    cyan: 0xd8ffff,
    magenta: 0xa82c3f,
    orange: 0xf0a000,
    lightblue: 0x6cc6ff,
    purple: 0x8f75e9,
    pink: 0xffbca8,
  },
};
