// Which part of a level is in view, and where a wrapping level repeats in it.

import { clamp } from "../../../base/integers.js";
import type { Point } from "../../level/coordinates.js";
import type { Level } from "../../level/level.js";
import type { Style } from "../style.js";

/** What a display looks at. */
export interface Camera {
  /** The cell in the middle of the canvas. It may have a fraction, and lie beyond an edge that wraps. */
  readonly x: number;
  readonly y: number;
  /** At 1, the least, the whole map just fits. At the most, about 8 cells do. */
  readonly zoom: number;
}

/** A width and a height. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** The rectangle that a canvas shows, in cells. Cell 0 reaches from 0 to 1. */
export interface View extends Size {
  readonly left: number;
  readonly top: number;
}

/** One repeat of a level. The level itself is at 0, 0. */
export interface Tile {
  readonly column: number;
  readonly row: number;
  readonly flipsX: boolean;
  readonly flipsY: boolean;
}

const FEWEST_CELLS = 8;
/** The repeats that are listed either side of the middle. Only a sliver of a map has more in view. */
const MAX_REPEATS = 32;

function spanOf({ level, looks }: Style, canvas: Size, zoom: number): Size {
  if (looks.keepRatio === false) return { width: level.width / zoom, height: level.height / zoom };
  const cellsPerPixel = Math.max(level.width / canvas.width, level.height / canvas.height) / zoom;
  return { width: canvas.width * cellsPerPixel, height: canvas.height * cellsPerPixel };
}

function limitAxis(middle: number, span: number, size: number, polarity: number): number {
  // Even a mirrored level repeats after twice its size.
  if (polarity !== 0) return middle % (2 * size);
  return (span >= size ? size / 2 : clamp(middle + 0.5, span / 2, size - span / 2)) - 0.5;
}

/** The nearest camera that shows no more beyond a closed edge than it must. */
export function limitCamera(style: Style, canvas: Size, camera: Camera): Camera {
  const { width, height, rules } = style.level;
  const zoom = clamp(camera.zoom, 1, Math.max(1, Math.max(width, height) / FEWEST_CELLS));
  const span = spanOf(style, canvas, zoom);
  return {
    x: limitAxis(camera.x, span.width, width, rules["x-polarity"]),
    y: limitAxis(camera.y, span.height, height, rules["y-polarity"]),
    zoom,
  };
}

/** What a camera shows on a canvas, once it is limited. */
export function viewOf(style: Style, canvas: Size, camera: Camera): View {
  const { x, y, zoom } = limitCamera(style, canvas, camera);
  const { width, height } = spanOf(style, canvas, zoom);
  return { left: x + 0.5 - width / 2, top: y + 0.5 - height / 2, width, height };
}

function repeatsOf(start: number, span: number, size: number, polarity: number, extra: number): number[] {
  if (polarity === 0) return [0];
  const middle = Math.floor((start + span / 2) / size);
  const first = Math.max(Math.floor(start / size) - extra, middle - MAX_REPEATS);
  const last = Math.min(Math.floor((start + span) / size) + extra, middle + MAX_REPEATS);
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** The repeats of a level that are in view, and `extra` more on each side that wraps. */
export function tilesOf({ width, height, rules }: Level, view: View, extra: number): Tile[] {
  const rows = repeatsOf(view.top, view.height, height, rules["y-polarity"], extra);
  return repeatsOf(view.left, view.width, width, rules["x-polarity"], extra).flatMap((column) =>
    rows.map((row) => ({
      column,
      row,
      flipsX: rules["y-polarity"] < 0 && row % 2 !== 0,
      flipsY: rules["x-polarity"] < 0 && column % 2 !== 0,
    })),
  );
}

/** Where the middle of a cell is in one repeat, from 0 to 1 across the canvas and down it. */
export function placeOf({ width, height }: Level, view: View, tile: Tile, { x, y }: Point): Point {
  return {
    x: (tile.column * width + (tile.flipsX ? width - 1 - x : x) + 0.5 - view.left) / view.width,
    y: (tile.row * height + (tile.flipsY ? height - 1 - y : y) + 0.5 - view.top) / view.height,
  };
}
