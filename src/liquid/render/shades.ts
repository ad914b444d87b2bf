import { FULL_HEALTH } from "../kernel/types.js";
import { light } from "./pixel.js";

/** A wound shifted by this many bits is one of {@link WOUND_STEPS}. */
export const WOUND_SHIFT = 9;
export const WOUND_STEPS = (FULL_HEALTH >> WOUND_SHIFT) + 1;
/** How dark a dying fighter is, in 256. It must still show its team. */
const DYING = -170;

/** How much darker the lowest layer is than the top one, in 256. */
const DEPTH_SHADE = 90;

/** How much darker the fighters of a layer are, in 256. */
export function depthShade(z: number, depth: number): number {
  return Math.floor((DEPTH_SHADE * z) / Math.max(1, depth - 1));
}

/** The light on a fighter inside its army, on its upper rim, on its lower rim, and on both. */
export const RIMS: readonly number[] = [0, 70, -52, 0];
export const UPPER_RIM = 1;
export const LOWER_RIM = 2;

/** The colour of a fighter of a team of `color`, for a wound step and a rim. */
export function shadeOf(color: number, woundStep: number, rim: number): number {
  return light(light(color, RIMS[rim]), Math.trunc((DYING * woundStep) / (WOUND_STEPS - 1)));
}
