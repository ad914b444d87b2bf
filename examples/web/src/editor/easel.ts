// Shows a drawing as the game will, and marks what the picture alone would hide.
import { COLORS } from "liquid-lockstep";
import { createRenderer } from "liquid-lockstep/render";
import { contextOf, cssColor, setText } from "../page/dom.js";
import type { Draft } from "./draft.js";
import { HEIGHT, levelOf, MATERIALS, WIDTH } from "./sketch.js";

const LOOKS = { floorColor: 0x1b2236, wallColor: 0x7f8db3 };
const CUT_OFF_RGB = [120, 70, 80];
/** The first four colours show where they start. */
const STARTS_SHOWN = 4;
const START_RADIUS = 4;
const HINT = "Drag to draw, or use the arrows and hold Space. The dots are where armies start.";

export function showDraft(canvas: HTMLCanvasElement, { cells, wraps }: Draft): void {
  const context = contextOf(canvas);
  const level = levelOf(cells, wraps);
  context.clearRect(0, 0, WIDTH, HEIGHT);
  if (!level) return setText("editor-note", "The map is all wall. Draw some floor.");
  const renderer = createRenderer(level, { looks: LOOKS });
  const image = new ImageData(WIDTH, HEIGHT);
  let isCut = false;
  renderer.drawMap(image.data);
  cells.forEach((cell, index) => {
    if (level.floor[index] || MATERIALS[cell] === "wall") return;
    image.data.set(CUT_OFF_RGB, index * 4);
    isCut = true;
  });
  context.putImageData(image, 0, 0);
  for (const color of COLORS.slice(0, STARTS_SHOWN)) {
    const [x, y] = [level.rules[`start-${color}-x`], level.rules[`start-${color}-y`]];
    context.beginPath();
    context.arc((x * WIDTH) / 100, (y * HEIGHT) / 100, START_RADIUS, 0, 2 * Math.PI);
    context.fillStyle = cssColor(renderer.teamColors[color]);
    context.fill();
  }
  setText("editor-note", isCut ? "The brown floor is cut off from the rest, and will be wall." : HINT);
}
