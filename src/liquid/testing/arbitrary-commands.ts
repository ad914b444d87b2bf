import { checkInteger } from "../../base/integers.js";
import { checkCommand, MAX_COORDINATE, MAX_ROUND, type Command } from "../kernel/commands.js";
import { COLORS } from "../level/colors.js";
import type { Level } from "../level/level.js";
import type { Arbitrary, FastCheck } from "../../engine/testing/fast-check.js";

export const DEFAULT_ROUNDS = 40;
/** One more than the rules allow at most, so that each limit can be met. */
const NODES = 16;
const CURSORS = 27;
const MAX_MOVES = 60;
const MAX_CHANGES = 8;

/** Options for arbitrary commands. */
export interface CommandArbitraryOptions {
  /** The commands are for the rounds before this one. Default 40. */
  readonly rounds?: number;
}

const nodeId = (index: number): string => (index + 1).toString(16).padStart(2, "0").repeat(8);
const cursorId = (index: number): string => (0x1001 + index).toString(16);

/** Any script for a level, by rising round. */
export function arbitraryCommands(
  fc: FastCheck,
  { width, height }: Pick<Level, "width" | "height">,
  options: CommandArbitraryOptions = {},
): Arbitrary<Command[]> {
  const rounds = checkInteger("rounds", options.rounds ?? DEFAULT_ROUNDS, 1, MAX_ROUND);
  const below = (limit: number): Arbitrary<number> => fc.integer({ min: 0, max: limit - 1 });
  const often = <T>(usual: Arbitrary<T>, rare: Arbitrary<T>): Arbitrary<T> =>
    fc.oneof({ arbitrary: usual, weight: 7 }, { arbitrary: rare, weight: 1 });
  const coordinate = (size: number): Arbitrary<number> =>
    often(below(size), fc.constantFrom(-1, size, -size - 1, 2 * size + 1, -MAX_COORDINATE, MAX_COORDINATE));
  const color = fc.constantFrom(...COLORS);
  const shared = {
    round: below(rounds),
    /** Which of the cursors that joined at the start. */
    player: below(CURSORS),
    /** Another node than the cursor's own, which may be a new one. */
    stranger: often(fc.constant<number | null>(null), below(NODES)),
  };
  const move = fc.record({
    ...shared,
    type: fc.constant("set"),
    x: coordinate(width),
    y: coordinate(height),
    fire: fc.boolean(),
    fire2: fc.boolean(),
  });
  const change = fc.record({
    ...shared,
    type: fc.constantFrom("add", "add", "add", "remove", "remove", "register", "unregister", "nop", "seed"),
    color,
  });
  const player = fc.record({ node: below(NODES), color });
  const script = fc.record({
    players: often(
      fc.array(player, { minLength: 2, maxLength: 6, size: "max" }),
      fc.array(player, { maxLength: CURSORS, size: "max" }),
    ),
    moves: fc.array(move, { maxLength: MAX_MOVES, size: "max" }),
    changes: fc.array(change, { maxLength: MAX_CHANGES, size: "max" }),
  });
  return script.map(({ players, moves, changes }) => {
    const opening = players.flatMap(({ node, color }, index) => [
      { round: 0, node: nodeId(node), type: "register" },
      { round: 0, node: nodeId(node), type: "add", cursor: cursorId(index), color },
    ]);
    const later = [...moves, ...changes].map(({ player, stranger, ...action }) => {
      // An ADD mostly brings a new cursor, and the others mostly name one that is there.
      const index = action.type === "add" ? player : player % Math.max(1, players.length);
      const node = stranger ?? players[index % players.length]?.node ?? 0;
      return { ...action, node: nodeId(node), cursor: cursorId(index) };
    });
    return [...opening, ...later].map((command) => checkCommand(command)).sort((a, b) => a.round - b.round);
  });
}
