// The GLSL that turns one layer's fighters into liquid.
//
// A marching army fills every other row or column. So each team's cells are blurred into a density, by weights
// of 1, 4, 6, 4 and 1, which cancel such stripes exactly. The liquid is wherever the densities pass a level
// that even a lone fighter reaches. Three textures hold them: `first` has the wounds, a spare channel and two
// teams, and `second` and `third` have four teams each.

import { TEAM_BITS, WALL, WORST_WOUND } from "../../kernel/cell-bits.js";
import { COMMON } from "./common.js";

const OUTPUTS = `
layout(location = 0) out vec4 toFirst;
layout(location = 1) out vec4 toSecond;
layout(location = 2) out vec4 toThird;`;

const DENSITIES = `
uniform sampler2D first, second, third;
float sum(vec4 v) { return v.x + v.y + v.z + v.w; }
float top(vec4 v) { return max(max(v.x, v.y), max(v.z, v.w)); }`;

/** Blurs along the rows, but not through a wall. The spare channel says where the walls are. */
export const ACROSS_SHADER = `${COMMON}${OUTPUTS}
uniform usampler2D cells, wounds;

bool gather(float offset, float weight) {
  Place place = fold(gl_FragCoord.xy - MARGIN + vec2(offset, 0.));
  if (!place.isOnMap) return false;
  uint byte = texelFetch(cells, ivec2(place.at), 0).r;
  vec4 team = vec4(byte & ${TEAM_BITS}u);
  toFirst.x += weight * float(texelFetch(wounds, ivec2(place.at), 0).r) / ${WORST_WOUND}.;
  toFirst.zw += weight * vec2(equal(team.xy, vec2(1., 2.)));
  toSecond += weight * vec4(equal(team, vec4(3., 4., 5., 6.)));
  toThird += weight * vec4(equal(team, vec4(7., 8., 9., 10.)));
  return byte != ${WALL}u;
}

void main() {
  toFirst = toSecond = toThird = vec4(0.);
  if (!gather(0., .375)) { toFirst.y = 1.; return; }
  if (gather(-1., .25)) gather(-2., .0625);
  if (gather(1., .25)) gather(2., .0625);
}`;

/** Blurs down the columns. The spare channel gets the liquid's height, which dips where two teams meet. */
export const DOWN_SHADER = `${OUTPUTS}${DENSITIES}
bool gather(int offset, float weight) {
  ivec2 at = ivec2(gl_FragCoord.x, clamp(int(gl_FragCoord.y) + offset, 0, textureSize(first, 0).y - 1));
  vec4 head = texelFetch(first, at, 0);
  toFirst += weight * head;
  toSecond += weight * texelFetch(second, at, 0);
  toThird += weight * texelFetch(third, at, 0);
  return head.y < .5;
}

void main() {
  toFirst = toSecond = toThird = vec4(0.);
  if (gather(0, .375)) {
    if (gather(-1, .25)) gather(-2, .0625);
    if (gather(1, .25)) gather(2, .0625);
  }
  float total = toFirst.z + toFirst.w + sum(toSecond + toThird);
  float most = max(max(toFirst.z, toFirst.w), top(max(toSecond, toThird)));
  toFirst.y = (.8 * smoothstep(0., .36, total) + .2 * total) * most / max(total, .001);
}`;

/**
 * Smooths the height further. Red and green are its slope, blue is the height itself, and alpha is the light
 * of the ripples, which move with the game's rounds. They are alike at all four edges, so that no seam shows.
 */
export const SURFACE_SHADER = `${COMMON}
uniform sampler2D first;
uniform float phase;
out vec4 result;
const vec3 OFFSETS = vec3(-1.75, 0., 1.75), WEIGHTS = vec3(.3, .4, .3);

float heightAt(vec2 offset) { return textureLod(first, uvOf(gl_FragCoord.xy - MARGIN + offset), 0.).y; }

float ripples(vec2 at) {
  vec2 p = min(at, mapSize - at) * min(.2, 120. / (mapSize.x + mapSize.y));
  p += .9 * sin(p.yx * .61 + vec2(2., -3.) * phase) + .45 * sin(p.yx * 1.37 + p * .5 + vec2(-5., 4.) * phase + 1.);
  return .5 + (sin(p.x + phase) + sin(p.y * .87 - p.x * .5 - 2. * phase) + sin(p.y * .87 + p.x * .5 + 3. * phase)) / 6.;
}

void main() {
  vec3 sum = vec3(0.);
  for (int y = 0; y < 3; y++) for (int x = 0; x < 3; x++) {
    vec2 offset = vec2(OFFSETS[x], OFFSETS[y]);
    sum += vec3(offset, 1.) * WEIGHTS[x] * WEIGHTS[y] * heightAt(offset);
  }
  vec2 far = vec2(3.5, 0.);
  vec4 around = vec4(heightAt(far), heightAt(far.yx), heightAt(-far), heightAt(-far.yx));
  vec2 slope = sum.xy * .62 + (around.xy - around.zw) * .12;
  result = vec4(slope + .5, mix(sum.z, dot(around, vec4(.25)), .25), ripples(gl_FragCoord.xy - MARGIN));
}`;

/**
 * Shades the liquid and its shadow at the screen's resolution. A pixel goes to its densest team. Pixels far from
 * any fighter skip most of it, but never `edge`, whose result is undefined unless their neighbours reach it too.
 */
export const LIQUID_SHADER = `${COMMON}${DENSITIES}
uniform sampler2D surface;
uniform sampler2DArray walls;
uniform vec3 colors[10];
uniform float z, brightness, hiddenAlpha;
out vec4 result;
const float LEVEL = .075;

vec3 blend(vec2 a, vec4 b, vec4 c) {
  vec3 color = a.x * colors[0] + a.y * colors[1];
  for (int i = 0; i < 4; i++) color += b[i] * colors[i + 2] + c[i] * colors[i + 6];
  return color / max(a.x + a.y + sum(b + c), 1e-6);
}

vec3 lit(vec3 color, vec4 shape, float wound, float shade, vec2 toLight) {
  vec3 normal = normalize(vec3((.5 - shape.xy) * 2.3, 1.)), deep = color * color, pale = sqrt(color) * .75 + .3;
  float facing = dot(normal.xy, toLight), calm = smoothstep(.55, .95, shape.z) * (1. - wound);
  float crest = 1. - smoothstep(0., .13, abs(shape.w - .56));
  color = mix(color, deep * .85, calm * .16 * (1. - smoothstep(.1, .62, shape.w)));
  color = mix(color, pale, calm * .13 * crest * crest);
  color = mix(color, deep * .3 + color * .08, wound);
  color = mix(color, deep * .62, .55 * max(smoothstep(0., .75, -facing), shade) * (1. - wound));
  color = mix(color, pale, .4 * max(facing, 0.) * (1. - shade));
  float gloss = smoothstep(.965, .998, dot(normal, normalize(vec3(toLight * .55, 1.))));
  return mix(color, vec3(1.), .62 * gloss * (1. - shade) * (1. - .6 * wound));
}

vec4 liquidAt(Spline spline, vec2 at, vec2 toLight, out float total) {
  vec4 a = smoothly(first, spline), b = smoothly(second, spline), c = smoothly(third, spline);
  vec4 shape = smoothly(surface, spline);
  total = a.z + a.w + sum(b + c);
  float most = max(max(a.z, a.w), top(max(b, c))), least = most - min(pixelSize() * .5 * total, most);
  vec3 own = blend(max(a.zw - least, 0.), max(b - least, 0.), max(c - least, 0.));
  float shade = smoothstep(0., .6, textureLod(walls, vec3(uvOf(at + toLight * 1.7), z), 0.).b) * step(z, 0.);
  vec3 color = lit(mix(own, blend(a.zw, b, c), .2), shape, min(a.x / max(total, .01), 1.), shade, toLight);
  float reach = clamp(.4 * pixelSize(), .1, .4);
  float foam = (1. - smoothstep(.5, .5 + reach, most / max(total, .01))) * .1 / reach;
  float rim = (1. - smoothstep(LEVEL, LEVEL + .08, total)) * smoothstep(.1, .25, shape.z);
  color = mix(mix(color, own * .55 + .5, .7 * foam), own * own * .5, .5 * rim);
  return vec4(min(color, 1.) * brightness, mix(.88, 1., smoothstep(.2, .95, shape.z)));
}

void main() {
  Place place = placeOfPixel();
  vec2 toLight = TO_LIGHT * place.mirror;
  float shadow = textureLod(surface, uvOf(place.at + toLight * 1.3), 0.).b;
  float total = 0., wall = 0., roof = 0.;
  vec4 liquid = vec4(0.);
  if (shadow > 0.) {
    Spline spline = splineAt(place.at);
    liquid = liquidAt(spline, place.at, toLight, total);
    wall = smoothly(walls, spline, z).g;
    if (z > 0.) roof = smoothly(walls, spline, z - 1.).r;
  }
  float cover = edge(total - LEVEL, 2. * LEVEL) * liquid.a;
  float shows = (1. - edge(wall - .5, 1.)) * mix(1., hiddenAlpha, edge(roof - .5, 1.)) * float(place.isOnMap);
  result = vec4(liquid.rgb * cover, mix(.45 * shadow, 1., cover)) * shows;
}`;
