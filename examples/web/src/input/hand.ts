// What one player's mouse, finger, keys and gamepad ask for, gathered between two frames.
import type { Point } from "liquid-lockstep";
import type { ClientPoint } from "liquid-lockstep/render";

export type Trigger = "fire" | "fire2";

export interface Hand {
  /** Where the player points on the map, with fractions; null until the player has done so. */
  aim: Point | null;
  /** The mouse or finger that the aim follows, until a key or stick takes over. */
  pointer: ClientPoint | null;
  readonly pulled: Set<Trigger>;
}

export function createHand(): Hand {
  return { aim: null, pointer: null, pulled: new Set() };
}
