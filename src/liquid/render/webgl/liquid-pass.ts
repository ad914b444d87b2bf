// Draws the armies. The game's own planes go to the GPU as they are, so the calling thread visits no cell.

import { createGrid } from "../../kernel/board/grid.js";
import { fieldOf } from "../../kernel/internal.js";
import type { GameView } from "../../kernel/types.js";
import { COLORS } from "../../level/colors.js";
import type { View } from "../display/camera.js";
import { FULL_WEIGHT } from "../pixel.js";
import { depthShade } from "../shades.js";
import type { Style } from "../style.js";
import { levelUniforms, viewUniforms } from "./common.js";
import { rgb, type Gpu, type Target, type Texture } from "./gpu.js";
import { ACROSS_SHADER, DOWN_SHADER, LIQUID_SHADER, SURFACE_SHADER } from "./liquid-shaders.js";
import { paddedSize } from "./planes.js";

/** The ripples repeat after this long. */
const RIPPLE_SECONDS = 24;

/** Returns the function that lays a game's armies on the canvas. */
export function createLiquidPass(
  gpu: Gpu,
  { level, teamColors, hiddenAlpha }: Style,
  walls: Texture,
): (canvas: Target, view: View, game: GameView) => void {
  const size = paddedSize(level);
  const [rows, densities] = [0, 1].map(() => {
    const [first, second, third] = [0, 1, 2].map(() => gpu.texture(size));
    return { textures: { first, second, third }, target: gpu.target([first, second, third]) };
  });
  const surface = gpu.texture(size);
  const surfaceTarget = gpu.target([surface]);
  // As wide as the kernel's padded rows, so that a layer is one block of memory.
  const plane = { width: createGrid(level).rowStride, height: level.height };
  const layers = Array.from({ length: level.depth }, (_, z) => ({
    cells: gpu.texture({ ...plane, integer: 8 }),
    wounds: gpu.texture({ ...plane, integer: 16 }),
    brightness: 1 - depthShade(z, level.depth) / FULL_WEIGHT,
    z,
  })).reverse();
  const colors = COLORS.flatMap((color) => rgb(teamColors[color]));
  const fixed = { ...levelUniforms(level), ...densities.textures, surface, walls, colors, hiddenAlpha };
  const across = gpu.program(ACROSS_SHADER, fixed);
  const down = gpu.program(DOWN_SHADER, rows.textures);
  const smooth = gpu.program(SURFACE_SHADER, fixed);
  const shade = gpu.program(LIQUID_SHADER, fixed);
  return (canvas, view, game) => {
    const field = fieldOf(game);
    const phase = 2 * Math.PI * ((game.round / (RIPPLE_SECONDS * level.rules["rounds-per-sec"])) % 1);
    const { corner, pixelStep } = viewUniforms(view, canvas);
    for (const { cells, wounds, brightness, z } of layers) {
      const start = field.origin + z * field.layerStride;
      gpu.upload(cells, field.cells, start);
      gpu.upload(wounds, field.wounds, start);
      across(rows.target, { cells, wounds });
      down(densities.target);
      smooth(surfaceTarget, { phase });
      shade(canvas, { corner, pixelStep, brightness, z });
    }
  };
}
