import type { Point } from "../level/coordinates.js";
import { randomPoint, squaredDistance } from "./steering.js";
import type { Turn } from "./strategy.js";
import { spacingOf } from "./survey.js";

/** Fighters of a survey are in contact if they are neighbours on its grid, diagonal ones included. */
const CONTACT_SQUARED = 2;
/** The places weighed in a turn: this many in the enemy's army, and as many anywhere. */
const CHOICES = 12;
/** The fixed-point 1 of a cosine. */
const UNIT = 256;

/** A fighter, and an enemy next to it. */
export type Contact = readonly [own: Point, enemy: Point];

/** Where two surveyed armies touch. */
export function findFront({ game }: Turn, own: readonly Point[], enemies: readonly Point[]): Contact[] {
  const spacing = spacingOf(game.level);
  const front: Contact[] = [];
  for (const fighter of own) {
    for (const enemy of enemies) {
      if (squaredDistance(fighter, enemy) <= CONTACT_SQUARED * spacing * spacing)
        front.push([fighter, enemy]);
    }
  }
  return front;
}

/** The length of a step, to within 12%, and at least 1. */
function roughLength(dx: number, dy: number): number {
  return Math.max(1, Math.abs(dx) + Math.abs(dy) - (Math.min(Math.abs(dx), Math.abs(dy)) >> 1));
}

/** How squarely the fighters of a front face their enemies when they head for `target`: a sum of cosines. */
function pressureOf(front: readonly Contact[], target: Point): number {
  let pressure = 0;
  for (const [own, enemy] of front) {
    const enemyX = enemy.x - own.x;
    const enemyY = enemy.y - own.y;
    const wayX = target.x - own.x;
    const wayY = target.y - own.y;
    const lengths = roughLength(enemyX, enemyY) * roughLength(wayX, wayY);
    pressure += Math.trunc((UNIT * (enemyX * wayX + enemyY * wayY)) / lengths);
  }
  return pressure;
}

/**
 * A place for the cursor from which the whole front attacks. The middle of the enemy's army seldom is one:
 * the attacker draws into a ball there, turns its back on most of the front, and is surrounded.
 */
export function pressFront(
  { game, cursor, random }: Turn,
  front: readonly Contact[],
  enemies: readonly Point[],
): Point {
  let best: Point = cursor;
  let most = pressureOf(front, best);
  for (let choice = 0; choice < 2 * CHOICES; choice++) {
    const place = choice < CHOICES ? enemies[random.below(enemies.length)] : randomPoint(game.level, random);
    const pressure = pressureOf(front, place);
    if (pressure > most) [best, most] = [place, pressure];
  }
  return best;
}
