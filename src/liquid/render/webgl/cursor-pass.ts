// Draws the cursors from their sheet, a texel to a pixel.

import type { Picture } from "../../level/looks.js";
import type { Frame } from "../display/surface.js";
import type { Gpu, Target, Texture } from "./gpu.js";

const CURSOR_SHADER = `
uniform sampler2D sheet;
uniform vec2 corner;
out vec4 result;
void main() { result = texelFetch(sheet, ivec2((gl_FragCoord.xy - corner) * vec2(1., -1.)), 0); }`;

/** Returns the function that lays a frame's cursors on the canvas. */
export function createCursorPass(gpu: Gpu): (canvas: Target, frame: Frame) => void {
  const stamp = gpu.program(CURSOR_SHADER);
  let last: { readonly source: Picture; readonly texture: Texture } | undefined;
  return (canvas, { sheet, marks }) => {
    const { width: side, height, data } = sheet;
    if (last?.source !== sheet) {
      gpu.free(last?.texture);
      last = { source: sheet, texture: gpu.texture({ width: side, height, isPicture: true }, data) };
    }
    const patches = marks.map(({ team, x, y }) => {
      const left = Math.round(x * canvas.width - side / 2);
      const top = canvas.height - Math.round(y * canvas.height - side / 2);
      return { left, bottom: top - side, side, uniforms: { corner: [left, top + team * side] } };
    });
    stamp(canvas, { sheet: last.texture }, patches);
  };
}
