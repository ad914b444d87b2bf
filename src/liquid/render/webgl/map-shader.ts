// The GLSL that draws the empty map: floor, walls, the map's own picture and terrain.

import { RAISED_WEIGHT, ROOF_WEIGHT } from "../background.js";
import { FULL_WEIGHT } from "../pixel.js";
import { COMMON } from "./common.js";
import { OUTLINE_SCALE } from "./planes.js";

/**
 * Reads the map's picture. Where it is enlarged, the texels round a pixel say which way its lines run (their
 * structure tensor), and it is smoothed along them and sharpened across, so that they show no stairs.
 */
const PICTURE = `
uniform sampler2D picture;

vec4 texelAt(vec2 at) { return textureLod(picture, at / vec2(textureSize(picture, 0)), 0.); }

vec3 tensorAt(vec2 at) {
  vec3 near[9], tensor = vec3(0.);
  for (int i = 0; i < 9; i++) near[i] = texelAt(at + vec2(i % 3 - 1, i / 3 - 1) * 1.2).rgb;
  for (int y = 0; y < 6; y += 3) for (int i = y; i < y + 2; i++) {
    vec3 falling = near[i + 4] - near[i], rising = near[i + 1] - near[i + 3];
    vec3 dx = falling + rising, dy = falling - rising;
    tensor += vec3(dot(dx, dx) - dot(dy, dy), 2. * dot(dx, dy), dot(dx, dx) + dot(dy, dy));
  }
  return tensor;
}

vec4 pictureAt(vec2 place) {
  vec2 texels = vec2(textureSize(picture, 0)) / mapSize, at = place * texels;
  float level = log2(pixelSize() * max(texels.x, texels.y));
  if (level > -.3) return textureLod(picture, place / mapSize, max(level, 0.));
  vec3 tensor = tensorAt(at);
  float angle = .5 * atan(tensor.y, tensor.x + 1e-9), trust = smoothstep(.2, .8, length(tensor.xy) / (tensor.z + 1e-4));
  vec2 across = vec2(cos(angle), sin(angle)), along = across.yx * vec2(-1., 1.) * mix(.2, .8, trust);
  vec4 line = .2 * (texelAt(at) + texelAt(at + along) + texelAt(at - along) + texelAt(at + 2. * along) + texelAt(at - 2. * along));
  vec4 left = .5 * (texelAt(at + across + along) + texelAt(at + across - along));
  vec4 right = .5 * (texelAt(at - across + along) + texelAt(at - across - along));
  return clamp(line + .9 * (line - .5 * (left + right)), min(line * .9, min(left, right)), min(max(line * 1.1, max(left, right)), 1.));
}`;

/** Each kind has a pattern, which tells it apart without its colour: dots, streaks, hatching, crosses, chevrons. */
const TERRAIN = `
uniform sampler2DArray terrain;
uniform vec3 tints[5];

vec2 inTile(vec2 at, vec2 size, float stagger) {
  at.x += floor(at.y / size.y) * size.x * stagger;
  return (fract(at / size) - .5) * size;
}

float bar(vec2 at, float reach) { return length(vec2(max(abs(at.x) - reach, 0.), at.y)); }

vec3 tint(vec3 color, vec3 paint, float strength, float away) {
  float mark = clamp(.5 - away / pixelSize(), 0., 1.);
  return mix(color, paint, strength * mix(.16, .42, mark));
}

vec3 withTerrain(vec3 color, vec2 at, Spline spline, float weight) {
  vec4 strengths = smoothly(terrain, spline, 0.) * weight;
  vec2 plus = inTile(at, vec2(10.), .5);
  color = tint(color, tints[0], strengths.x, length(inTile(at, vec2(6., 5.), .5)) - .9);
  color = tint(color, tints[1], strengths.y, bar(inTile(at, vec2(16., 4.), .31), 4.) - .3);
  color = tint(color, tints[2], strengths.z, abs(mod(at.x + at.y, 8.) - 4.) * .707 - .5);
  color = tint(color, tints[3], strengths.w, min(bar(plus, 1.6), bar(plus.yx, 1.6)) - .5);
  vec3 way = texelFetch(terrain, ivec3(at + MARGIN, 1), 0).xyz;
  vec2 ahead = normalize(way.xy - .499), tile = inTile(at, vec2(7.), 0.);
  vec2 wing = vec2(dot(tile, ahead) - 1., abs(tile.x * ahead.y - tile.y * ahead.x));
  float chevron = length(wing - clamp(wing.y - wing.x, 0., 4.) * vec2(-.5, .5)) - .4;
  float isOneWay = edge(smoothly(terrain, spline, 1.).z - .5, 1.);
  return tint(color, tints[4], isOneWay * weight, mix(1., chevron, way.z));
}`;

/**
 * Walls are laid on from the lowest layer up, each with its shadow and its lit rim. A picture blurs across
 * a wall's outline when it is enlarged, so near one it is read from a texel further to the pixel's own side.
 */
export const MAP_SHADER = `${COMMON}${PICTURE}${TERRAIN}
uniform sampler2DArray walls;
uniform vec3 floorColor, wallColor;
uniform float depth, terrainWeight;
out vec4 result;
const float STEEPEST = .38;

vec2 slopeAt(vec2 at, float z) {
  vec2 aside = vec2(.5, 0.);
  return vec2(
    smoothly(walls, splineAt(at + aside), z).a - smoothly(walls, splineAt(at - aside), z).a,
    smoothly(walls, splineAt(at + aside.yx), z).a - smoothly(walls, splineAt(at - aside.yx), z).a
  ) / STEEPEST;
}

void main() {
  Place place = placeOfPixel();
  Spline spline = splineAt(place.at);
  vec2 toLight = TO_LIGHT * place.mirror, texel = mapSize / vec2(textureSize(picture, 0));
  vec3 color = floorColor;
  vec2 inside = vec2(0.);
  float solid = 1., shade = 1., gleam = 0., inWall = 0.;
  for (float z = depth - 1.; z >= 0.; z--) {
    vec4 wall = smoothly(walls, spline, z);
    float cover = edge(wall.r - .5, 1.), away = abs(wall.r - .5) / (STEEPEST * ${OUTLINE_SCALE});
    solid *= edge(wall.g - .5, 1.);
    float height = z > 0. ? ${RAISED_WEIGHT / FULL_WEIGHT} * (depth - z) / (depth - 1.) : mix(${ROOF_WEIGHT / FULL_WEIGHT}, 1., solid);
    color = mix(color, mix(floorColor, wallColor, height), cover);
    vec2 slope = away < 1.31 ? slopeAt(place.at, z) : vec2(0.);
    vec2 push = slope * max(min(texel.x, 1.) * 1.15 - away, 0.);
    if (dot(push, push) >= dot(inside, inside)) { inside = push; inWall = cover; }
    float shadow = smoothly(walls, splineAt(place.at + toLight * 1.7), z).b;
    float rim = -dot(slope, toLight) * (1. - smoothstep(.1, 1.3, away));
    float strength = z > 0. ? .6 : 1.;
    shade = mix(min(shade, 1. - strength * (.42 * shadow + .3 * wall.b)), 1. + strength * .45 * min(rim, 0.), cover);
    gleam = mix(gleam, strength * .34 * max(rim, 0.), cover);
  }
  vec2 aside = inWall > .5 ? inside : -inside;
  vec4 paint = mix(pictureAt(place.at + aside), textureLod(picture, (place.at - aside) / mapSize, 0.), min(inWall, 1. - inWall));
  color = color * (1. - paint.a) + paint.rgb;
  if (terrainWeight > 0.) color = withTerrain(color, place.at, spline, terrainWeight * (1. - solid));
  result = place.isOnMap ? vec4(mix(color * shade, vec3(1.), gleam), 1.) : vec4(0.);
}`;
