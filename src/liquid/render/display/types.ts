// The public interface of a display.

import type { Cursor, GameView } from "../../kernel/types.js";
import type { Point } from "../../level/coordinates.js";
import type { TeamColors } from "../palette.js";
import type { RendererOptions } from "../renderer.js";
import type { Camera } from "./camera.js";

/** A place in the browser's window, in CSS pixels. Mouse, pointer and wheel events and touches all are one. */
export interface ClientPoint {
  readonly clientX: number;
  readonly clientY: number;
}

/** Options of {@link createDisplay}. */
export interface DisplayOptions extends RendererOptions {
  /** Default `"webgl2"` where it can draw the map, and `"canvas"` elsewhere. */
  readonly backend?: "webgl2" | "canvas";
  /** The canvas's pixels for each CSS pixel. Default `devicePixelRatio`; less spares a slow GPU. */
  readonly pixelRatio?: number;
}

/** Options of {@link Display.draw}. */
export interface FrameOptions {
  /** Drawn in place of the game's cursors, the last on top. Their positions may have fractions. */
  readonly cursors?: readonly Pick<Cursor, "color" | "x" | "y">[];
}

/**
 * Draws the games of one level on a canvas, at the screen's resolution. Its methods throw `bad-argument` for
 * a number that is not finite, and then change nothing. A change of the camera shows in the next frame.
 */
export interface Display {
  /** What draws: WebGL2, or the pixels of `createRenderer` enlarged on a 2D canvas. */
  readonly backend: "webgl2" | "canvas";
  /** The colour of each team's healthy fighters, for scoreboards that match. */
  readonly teamColors: TeamColors;
  /** What is in view now, after the limits of the map and the canvas. */
  readonly camera: Camera;
  /**
   * Draws a frame, or without a game the empty map. It first fits the canvas's pixels to its size on the page.
   *
   * @throws LockstepError `wrong-level` for a game on another level, `closed` after {@link close}.
   */
  draw(game?: GameView | null, options?: FrameOptions): void;
  /** Sets some or all of the camera. */
  setCamera(camera: Partial<Camera>): void;
  /** Multiplies the zoom. What is under `pointer`, by default the middle, stays there. */
  zoomBy(factor: number, pointer?: ClientPoint): void;
  /** Drags the map right and down by so many CSS pixels. */
  panBy(dx: number, dy: number): void;
  /** The cell under a pointer, ready for a `set` command. Beyond a closed edge it is the nearest cell. */
  cellAt(pointer: ClientPoint): Point;
  /** Where the middle of a cell is in the window. Of a wrapping map's repeats, it takes the most central. */
  clientPointOf(cell: Point): ClientPoint;
  /** Frees what the display holds on the GPU. The canvas can then take another display. */
  close(): void;
}

/** An `HTMLCanvasElement` or an `OffscreenCanvas`, named so that a program without the DOM's types compiles. */
export type DisplayCanvas =
  | (typeof globalThis extends { HTMLCanvasElement: { prototype: infer Canvas } } ? Canvas : never)
  | (typeof globalThis extends { OffscreenCanvas: { prototype: infer Canvas } } ? Canvas : never);
