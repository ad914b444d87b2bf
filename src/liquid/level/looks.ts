import type { Color } from "./colors.js";

/** A picture: four bytes a pixel (red, green, blue, alpha), row by row. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array | Uint8ClampedArray;
}

/** How a map is drawn. None of it enters a checksum. Colours are numbers such as `0xff8800`. */
export interface Looks {
  /** Drawn in place of the floor and wall colours, stretched over the level. Its alpha blends it with them. */
  readonly texture?: Picture;
  /** The map's own cursor picture. */
  readonly cursor?: Picture;
  /** Where {@link cursor} takes the team's colour: the lighter and more opaque, the more. */
  readonly cursorColor?: Picture;
  readonly floorColor?: number;
  readonly wallColor?: number;
  readonly teamColors?: Readonly<Partial<Record<Color, number>>>;
  /** How well fighters show through a wall above them, from 0 to 1. */
  readonly hiddenLayerAlpha?: number;
  /** False if the map may be stretched to fill a screen. */
  readonly keepRatio?: boolean;
}
