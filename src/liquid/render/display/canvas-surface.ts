// The fallback without WebGL2: the renderer's pixels, enlarged on a 2D canvas.

import type { Picture } from "../../level/looks.js";
import { createRenderer, type Renderer, type RendererOptions } from "../renderer.js";
import { tilesOf, type Size } from "./camera.js";
import { createScratchCanvas, type AnyCanvas } from "./canvas-box.js";
import type { Level } from "../../level/level.js";
import type { Frame, Surface } from "./surface.js";

type Context = CanvasRenderingContext2D;

/** Pixels, and the canvas that they go to on their way to the screen. */
interface Sheet {
  readonly context: Context;
  readonly image: ImageData;
}

function createSheet({ width, height }: Size): Sheet {
  const context = createScratchCanvas(width, height).getContext("2d") as Context;
  return { context, image: context.createImageData(width, height) };
}

function drawField(context: Context, level: Level, field: Sheet, { view }: Frame): void {
  const { width, height } = context.canvas;
  // Whole pixels, or a hairline would show between the repeats.
  const across = (column: number): number =>
    Math.round(((column * level.width - view.left) / view.width) * width);
  const down = (row: number): number => Math.round(((row * level.height - view.top) / view.height) * height);
  for (const { column, row, flipsX, flipsY } of tilesOf(level, view, 0)) {
    const [left, right] = flipsX
      ? [across(column + 1), across(column)]
      : [across(column), across(column + 1)];
    const [top, bottom] = flipsY ? [down(row + 1), down(row)] : [down(row), down(row + 1)];
    context.setTransform(right - left, 0, 0, bottom - top, left, top);
    context.drawImage(field.context.canvas, 0, 0, 1, 1);
  }
  context.resetTransform();
}

function paintField(renderer: Renderer, field: Sheet, { game }: Frame): void {
  if (game) renderer.draw(game, field.image.data);
  else renderer.drawMap(field.image.data);
  field.context.putImageData(field.image, 0, 0);
}

/** Returns null if the canvas has a context of another kind. */
export function createCanvasSurface(
  canvas: AnyCanvas,
  level: Level,
  options: RendererOptions,
): Surface | null {
  const context = canvas.getContext("2d") as Context | null;
  if (!context) return null;
  const renderer = createRenderer(level, { ...options, cursors: false });
  const field = createSheet(level);
  let cursors: (Sheet & { readonly source: Picture }) | undefined;
  return {
    backend: "canvas",
    draw(frame) {
      const { width, height } = canvas;
      const { sheet, marks } = frame;
      paintField(renderer, field, frame);
      context.clearRect(0, 0, width, height);
      drawField(context, level, field, frame);
      if (cursors?.source !== sheet) {
        cursors = { ...createSheet(sheet), source: sheet };
        cursors.image.data.set(sheet.data);
      }
      // In every frame, because a 2D context too can be lost, and comes back empty.
      cursors.context.putImageData(cursors.image, 0, 0);
      const side = sheet.width;
      for (const { team, x, y } of marks) {
        const [left, top] = [Math.round(x * width - side / 2), Math.round(y * height - side / 2)];
        context.drawImage(cursors.context.canvas, 0, team * side, side, side, left, top, side, side);
      }
    },
    close() {},
  };
}
