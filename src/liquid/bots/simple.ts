import type { Point } from "../level/coordinates.js";
import { findFront, pressFront } from "./front.js";
import { randomPoint, towards } from "./steering.js";
import { MAX_IQ, USUAL_IQ, type Move, type Strategy, type Turn } from "./strategy.js";
import { heartOf, survey, type Survey } from "./survey.js";

/** Twelve turns a second at the usual pace: the cursor looks smooth and the commands stay few. */
const TURN_ROUNDS = 4;
/** The charge from which a weapon fires, in percent. */
export const FULL_CHARGE = 100;
/** A bot that fires blindly does so in one of this many charged turns. */
const BLIND_FIRE_ODDS = 25;
/** The share of its spells that an idiot of iq 0 wastes, in percent. At the highest iq it wastes none. */
const IDIOT_ERRORS = 80;

/** Adds a shot to a move: mostly the first weapon, as some of the second ones cost their user dearly. */
function withShot({ random }: Turn, point: Point): Move {
  return random.below(4) === 0 ? { ...point, fire2: true } : { ...point, fire: true };
}

function wander(turn: Turn): Move {
  const point = towards(turn, randomPoint(turn.game.level, turn.spellRandom()));
  const fires = turn.team.charge >= FULL_CHARGE && turn.random.below(BLIND_FIRE_ODDS) === 0;
  return fires ? withShot(turn, point) : point;
}

/** Heads for the heart of the weakest opponent. Once the armies meet, it presses along the front and fires. */
export function chase(turn: Turn, seen: Survey): Move {
  const weakest = turn.opponents.reduce((best, team) => (team.fighters < best.fighters ? team : best));
  const own = seen[turn.team.color];
  const enemies = seen[weakest.color] ?? [];
  const front = findFront(turn, own ?? [], enemies);
  const point = towards(
    turn,
    front.length > 0 ? pressFront(turn, front, enemies) : heartOf(turn, seen, weakest.color),
  );
  // An army too small to be seen has nothing to wait for.
  const fires = turn.team.charge >= FULL_CHARGE && (front.length > 0 || !own);
  return fires ? withShot(turn, point) : point;
}

/** Chases, except for `errors` percent of the spells, in which it wanders. */
function chaseWithErrors(turn: Turn, errors: number): Move {
  const errs = errors > 0 && turn.spellRandom().below(100) < errors;
  return errs || turn.opponents.length === 0 ? wander(turn) : chase(turn, survey(turn));
}

/** Wanders from one random place to the next. */
export const RANDOM: Strategy = { turnRounds: TURN_ROUNDS, decide: wander };

/** Chases the weakest opponent. Under the usual iq it starts to lose track. */
export const FOLLOW: Strategy = {
  turnRounds: TURN_ROUNDS,
  decide: (turn) => chaseWithErrors(turn, (USUAL_IQ - turn.iq) >> 1),
};

/** Follows with errors. */
export const IDIOT: Strategy = {
  turnRounds: TURN_ROUNDS,
  decide: (turn) => chaseWithErrors(turn, Math.floor((IDIOT_ERRORS * (MAX_IQ - turn.iq)) / MAX_IQ)),
};
