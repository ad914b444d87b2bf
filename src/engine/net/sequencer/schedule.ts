import { LockstepError } from "../../../base/errors.js";
import { COMMAND_TYPES } from "../../../liquid/kernel/commands.js";
import { encodeRound, MAX_LEAD_ROUNDS, mergeSets, type WireAction } from "../protocol/wire.js";

/** The weight of one node's commands in one round. More spill into the next. */
const ROUND_WEIGHT = 64;
/** The weight of one node's unsealed commands: enough for 26 cursors at the longest input delay. */
const WAITING_WEIGHT = 4096;
/** No command is put further than this past the open round, however many spill. */
const HORIZON_ROUNDS = 2 * MAX_LEAD_ROUNDS;
/** A command weighs 1, and a SEED 1 more for this many characters. */
const CHARACTERS_PER_WEIGHT = 16;

function weightOf(action: WireAction): number {
  return action.type === "seed" ? 1 + Math.ceil((action.data?.length ?? 0) / CHARACTERS_PER_WEIGHT) : 1;
}

const totalWeight = (actions: readonly WireAction[]): number =>
  actions.reduce((sum, action) => sum + weightOf(action), 0);

/** Whether a round, which applies its commands by type, would undo the order of these two. */
function wouldSwap(earlier: WireAction, later: WireAction): boolean {
  if (!("cursor" in earlier && "cursor" in later) || earlier.cursor !== later.cursor) return false;
  return COMMAND_TYPES.indexOf(earlier.type) > COMMAND_TYPES.indexOf(later.type);
}

/** The commands of the rounds that are not sealed yet. Each node's keep the order in which they were sent. */
export class Schedule {
  readonly #rounds = new Map<number, Map<string, WireAction[]>>();
  /** For each node in the game: the round of its last command, and the weight of its unsealed ones. */
  readonly #nodes = new Map<string, { last: number; waiting: number }>();
  /** A round applies REGISTER before UNREGISTER, so a place given up is free only from the round after. */
  #placesFreeFrom = 0;

  constructor(
    private open: number,
    registered: readonly string[],
  ) {
    for (const node of registered) this.#nodes.set(node, { last: open, waiting: 0 });
  }

  /** Whether a node is in the game, or will be. */
  has(node: string): boolean {
    return this.#nodes.has(node);
  }

  /** Brings a node in. Throws `too-fast` if players come and go faster than rounds pass. */
  register(node: string): void {
    const round = this.#withinHorizon(Math.max(this.open, this.#placesFreeFrom));
    this.#nodes.set(node, { last: round, waiting: 0 });
    this.#put(node, round, { type: "register" });
  }

  /** Takes a node out, after its last command. */
  unregister(node: string): void {
    const entry = this.#nodes.get(node);
    if (!entry) return;
    const round = Math.max(this.open, entry.last);
    this.#put(node, round, { type: "unregister" });
    this.#nodes.delete(node);
    this.#placesFreeFrom = Math.max(this.#placesFreeFrom, round + 1);
  }

  /** Takes a node out without a trace if its REGISTER is still unsealed, and otherwise as usual. */
  cancel(node: string): void {
    let found = false;
    for (const round of [...this.#rounds.keys()].sort((a, b) => a - b)) {
      const byNode = this.#rounds.get(round) as Map<string, WireAction[]>;
      const actions = byNode.get(node) ?? [];
      if (actions.some(({ type }) => type === "unregister")) continue;
      found ||= actions[0]?.type === "register";
      if (found) byNode.delete(node);
    }
    if (found) this.#nodes.delete(node);
    else this.unregister(node);
  }

  /** Puts a command in the round asked for, or the nearest that can take it. Throws `too-fast` for a flood. */
  place(node: string, asked: number, action: WireAction): void {
    const entry = this.#nodes.get(node);
    if (!entry) return;
    let round = Math.max(this.open, entry.last, Math.min(asked, this.open + MAX_LEAD_ROUNDS));
    const there = this.#rounds.get(round)?.get(node) ?? [];
    if (there.some((earlier) => wouldSwap(earlier, action))) round++;
    else {
      const twin =
        action.type === "set"
          ? there.findIndex((it) => it.type === "set" && it.cursor === action.cursor)
          : -1;
      if (twin >= 0) {
        there[twin] = mergeSets(there[twin], action);
        return;
      }
      if (totalWeight(there) + weightOf(action) > ROUND_WEIGHT) round++;
    }
    if (entry.waiting + weightOf(action) > WAITING_WEIGHT) {
      throw new LockstepError(
        "too-fast",
        `more than ${WAITING_WEIGHT} commands are waiting for their rounds`,
      );
    }
    this.#put(node, this.#withinHorizon(round), action);
  }

  /** Seals the open round and returns it, encoded. */
  seal(): Uint8Array {
    const byNode = this.#rounds.get(this.open);
    this.#rounds.delete(this.open++);
    for (const [node, actions] of byNode ?? []) {
      const entry = this.#nodes.get(node);
      if (entry) entry.waiting = Math.max(0, entry.waiting - totalWeight(actions));
    }
    return encodeRound(byNode);
  }

  #withinHorizon(round: number): number {
    if (round <= this.open + HORIZON_ROUNDS) return round;
    throw new LockstepError("too-fast", `commands are queued more than ${HORIZON_ROUNDS} rounds ahead`);
  }

  #put(node: string, round: number, action: WireAction): void {
    const byNode = this.#rounds.get(round) ?? new Map<string, WireAction[]>();
    const actions = byNode.get(node) ?? [];
    actions.push(action);
    this.#rounds.set(round, byNode.set(node, actions));
    const entry = this.#nodes.get(node) as { last: number; waiting: number };
    entry.last = round;
    entry.waiting += weightOf(action);
  }
}
