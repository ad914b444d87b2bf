// What a display asks of the backend that draws for it.

import type { GameView } from "../../kernel/types.js";
import { COLORS } from "../../level/colors.js";
import type { Point } from "../../level/coordinates.js";
import type { Picture } from "../../level/looks.js";
import { cursorSprite } from "../cursors.js";
import { toPicture } from "../stretch.js";
import type { Style } from "../style.js";
import type { View } from "./camera.js";

/** A cursor's place, from 0 to 1 across the canvas and down it, and its colour number. */
export interface Mark extends Point {
  readonly team: number;
}

/** All that decides a picture. */
export interface Frame {
  readonly game: GameView | null;
  /** Whether the map is drawn under the armies. */
  readonly background: boolean;
  readonly view: View;
  readonly marks: readonly Mark[];
  /** From {@link cursorSheet}, in the canvas's pixels. It is the same object for as long as it looks the same. */
  readonly sheet: Picture;
}

/** Fills a canvas with frames. */
export interface Surface {
  readonly backend: "webgl2" | "canvas";
  draw(frame: Frame): void;
  close(): void;
}

/** The square cursors of all colours, one below the other. */
export function cursorSheet({ looks, teamColors }: Style, radius: number): Picture {
  const side = 2 * radius + 1;
  const words = new Int32Array(side * side * COLORS.length);
  COLORS.forEach((color, team) =>
    words.set(cursorSprite(looks, teamColors[color], radius), team * side * side),
  );
  return toPicture(words, side);
}
