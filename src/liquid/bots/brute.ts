import type { Game } from "../kernel/types.js";
import { chase, FULL_CHARGE, RANDOM } from "./simple.js";
import { randomPoint, towards } from "./steering.js";
import { USUAL_IQ, type Move, type Strategy, type Turn } from "./strategy.js";
import { survey, type Survey } from "./survey.js";

/** Looking ahead is dear, so a brute takes few turns and moves far in each. */
const TURN_ROUNDS = 32;
/** Fewer rounds than this do not tell a good move from a bad one. */
const LOOK_AHEAD_ROUNDS = 24;
/** The moves tried in a turn at the usual iq. */
const USUAL_TRIES = 5;
/** The most cells times rounds that a turn may play at the usual iq. It bounds the pause on any map. */
const USUAL_BUDGET = 12_000_000;

/** The moves worth trying, likeliest first. A tie goes to the earlier one. */
function listMoves(turn: Turn, seen: Survey, count: number): Move[] {
  const { game, team, opponents, random } = turn;
  const { x, y } = chase(turn, seen);
  const moves: Move[] = [{ x, y }];
  if (team.charge >= FULL_CHARGE) moves.push({ x, y, fire: true }, { x, y, fire2: true });
  const enemies = opponents.flatMap(({ color }) => seen[color] ?? []);
  // A second look at the field often finds another good place.
  const second = chase(turn, survey(turn));
  moves.push({ x: second.x, y: second.y });
  while (moves.length < count) {
    const atEnemy = enemies.length > 0 && moves.length % 2 === 0;
    moves.push(
      towards(turn, atEnemy ? enemies[random.below(enemies.length)] : randomPoint(game.level, random)),
    );
  }
  return moves.slice(0, count);
}

/** Plays a move on the copy, with all other cursors standing still, and returns the army's lead. */
function tryMove({ game, cursor }: Turn, copy: Game, move: Move): number {
  copy.copyFrom(game);
  copy.advance([{ type: "set", node: cursor.node, cursor: cursor.id, ...move }]);
  for (let round = 1; round < LOOK_AHEAD_ROUNDS; round++) copy.advance();
  return copy
    .teams()
    .reduce((lead, { color, fighters }) => lead + (color === cursor.color ? fighters : -fighters), 0);
}

function decide(turn: Turn): Move {
  if (turn.opponents.length === 0) return RANDOM.decide(turn);
  const { floor, rules } = turn.game.level;
  const cost = floor.length * LOOK_AHEAD_ROUNDS * Math.ceil(rules["moves-per-round"] / 2);
  const tries = Math.floor((Math.min(USUAL_TRIES * cost, USUAL_BUDGET) * turn.iq) / (USUAL_IQ * cost));
  const seen = survey(turn);
  if (tries < 2) return chase(turn, seen);
  const copy = turn.game.clone();
  const moves = listMoves(turn, seen, tries);
  const leads = moves.map((move) => tryMove(turn, copy, move));
  return moves[leads.indexOf(Math.max(...leads))];
}

/** Tries moves on a copy of the game and keeps the best. On a map too large for two tries, it follows. */
export const BRUTE: Strategy = { turnRounds: TURN_ROUNDS, decide };
