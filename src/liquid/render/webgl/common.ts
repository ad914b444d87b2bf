// The GLSL and the uniforms that the map and the armies share.

import type { Level } from "../../level/level.js";
import type { Size, View } from "../display/camera.js";
import type { Uniforms } from "./gpu.js";
import { MARGIN } from "./planes.js";

/**
 * `fold` brings a place onto the map, and says which axes that has mirrored. `splineAt` prepares to read a
 * texture of cells through a cubic B-spline, which takes four filtered reads and shows no grid at any zoom.
 * `edge` is how much of a pixel lies where a value is above 0.
 */
export const COMMON = `
uniform vec2 mapSize, polarity, corner, pixelStep;
const float MARGIN = ${MARGIN}.;
const vec2 TO_LIGHT = vec2(-.55, -.835);

struct Place { vec2 at; vec2 mirror; bool isOnMap; };

Place fold(vec2 at) {
  vec2 turns = floor(at / mapSize) * abs(polarity);
  vec2 flips = (mod(turns, 2.) * step(polarity, vec2(-.5))).yx;
  at -= turns * mapSize;
  bvec2 isOff = greaterThan(abs(at - mapSize * .5) * (1. - abs(polarity)), mapSize * .5);
  return Place(mix(at, mapSize - at, flips), 1. - 2. * flips, !any(isOff));
}

Place placeOfPixel() { return fold(corner + gl_FragCoord.xy * pixelStep); }
float pixelSize() { return max(pixelStep.x, -pixelStep.y); }
vec2 uvOf(vec2 at) { return (at + MARGIN) / (mapSize + 2. * MARGIN); }

struct Spline { vec2 low; vec2 high; vec2 share; };

Spline splineAt(vec2 at) {
  vec2 middle = floor(at - .5) + .5, t = at - middle, s = 1. - t;
  vec2 w0 = s * s * s / 6., w3 = t * t * t / 6., w1 = 2. / 3. - t * t * (1. - .5 * t);
  vec2 share = 1. - w0 - w1;
  return Spline(uvOf(middle - 1. + w1 / (w0 + w1)), uvOf(middle + 1. + w3 / share), share);
}

#define BLEND(READ) mix(mix(READ(s.low), READ(vec2(s.high.x, s.low.y)), s.share.x), mix(READ(vec2(s.low.x, s.high.y)), READ(s.high), s.share.x), s.share.y)
#define FLAT(uv) textureLod(cells, uv, 0.)
#define LAYERED(uv) textureLod(cells, vec3(uv, z), 0.)
vec4 smoothly(sampler2D cells, Spline s) { return BLEND(FLAT); }
vec4 smoothly(sampler2DArray cells, Spline s, float z) { return BLEND(LAYERED); }

float edge(float value, float most) {
  return clamp(value / clamp(length(vec2(dFdx(value), dFdy(value))) * 1.2, 1e-5, most) + .5, 0., 1.);
}
`;

/** The uniforms of {@link COMMON} that never change. */
export function levelUniforms({ width, height, rules }: Level): Uniforms {
  return { mapSize: [width, height], polarity: [rules["x-polarity"], rules["y-polarity"]] };
}

/** The others. A target's rows count from the bottom, and a view's from the top. */
export function viewUniforms(view: View, target: Size): Record<"corner" | "pixelStep", number[]> {
  return {
    corner: [view.left, view.top + view.height],
    pixelStep: [view.width / target.width, -view.height / target.height],
  };
}
