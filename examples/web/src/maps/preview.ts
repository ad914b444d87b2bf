// A map's picture and team colours, for screens that show no game.
import { createLevel, type Level, type Looks } from "liquid-lockstep";
import { createRenderer, type TeamColors } from "liquid-lockstep/render";
import { currentPalette } from "../page/choices.js";
import { contextOf } from "../page/dom.js";

/** Team colours do not depend on the level. */
const ONE_CELL = createLevel({ width: 1, height: 1, floor: [1] });

/** Draws the empty map, one pixel a cell. */
export function drawPreview(canvas: HTMLCanvasElement, level: Level, looks: Looks): HTMLCanvasElement {
  const { width, height } = level;
  const image = new ImageData(width, height);
  createRenderer(level, { looks }).drawMap(image.data);
  contextOf(Object.assign(canvas, { width, height })).putImageData(image, 0, 0);
  return canvas;
}

export function colorsOf({ teamColors }: Looks): TeamColors {
  return createRenderer(ONE_CELL, { looks: { teamColors }, palette: currentPalette() }).teamColors;
}
