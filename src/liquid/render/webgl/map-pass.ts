// Draws the empty map. It is shaded only when the view changes, and otherwise copied from the last time.

import type { Picture } from "../../level/looks.js";
import { baseColors } from "../background.js";
import type { View } from "../display/camera.js";
import { stretch, toPicture } from "../stretch.js";
import type { Style } from "../style.js";
import { ARROW_COLOR, TINTS } from "../terrain.js";
import { levelUniforms, viewUniforms } from "./common.js";
import { rgb, type Gpu, type Target, type Texture } from "./gpu.js";
import { MAP_SHADER } from "./map-shader.js";
import { paddedSize, terrainTexels } from "./planes.js";

const COPY_SHADER = `
uniform sampler2D kept;
out vec4 result;
void main() { result = texelFetch(kept, ivec2(gl_FragCoord.xy), 0); }`;

/** A map's own picture often shows its terrain already, so the patterns are fainter on one. */
const TERRAIN_ON_PICTURE = 0.6;

function fitted(picture: Picture, maxSide: number): Picture {
  if (picture.width <= maxSide && picture.height <= maxSide) return picture;
  const width = Math.min(picture.width, maxSide);
  return toPicture(stretch(picture, width, Math.min(picture.height, maxSide)), width);
}

function isSameView(a: View, b: View): boolean {
  return a.left === b.left && a.top === b.top && a.width === b.width && a.height === b.height;
}

/** Returns the function that draws the map on the canvas. */
export function createMapPass(
  gpu: Gpu,
  { level, looks }: Style,
  walls: Texture,
): (canvas: Target, view: View) => void {
  const clear = { width: 1, height: 1, data: new Uint8Array(4) };
  const { width, height, data } = fitted(
    looks.texture ?? clear,
    gpu.gl.getParameter(gpu.gl.MAX_TEXTURE_SIZE),
  );
  const hasTerrain = Object.keys(level.terrain).length > 0;
  const base = baseColors(looks);
  const shade = gpu.program(MAP_SHADER, {
    ...levelUniforms(level),
    walls,
    picture: gpu.texture({ width, height, isPicture: true }, data),
    terrain: hasTerrain ? gpu.texture({ ...paddedSize(level), layers: 2 }, terrainTexels(level)) : walls,
    terrainWeight: hasTerrain ? (looks.texture ? TERRAIN_ON_PICTURE : 1) : 0,
    tints: [...TINTS.map((tint) => tint.color), ARROW_COLOR].flatMap(rgb),
    floorColor: rgb(base.floor),
    wallColor: rgb(base.wall),
    depth: level.depth,
  });
  const copy = gpu.program(COPY_SHADER);
  let last: { readonly kept: Texture; readonly target: Target; view?: View } | undefined;
  return (canvas, view) => {
    if (last?.kept.width !== canvas.width || last.kept.height !== canvas.height) {
      gpu.free(last?.kept, last?.target);
      const kept = gpu.texture(canvas);
      last = { kept, target: gpu.target([kept]) };
    }
    if (!last.view || !isSameView(view, last.view)) shade(last.target, viewUniforms(view, canvas));
    last.view = view;
    copy(canvas, { kept: last.kept });
  };
}
