import { formatCommand } from "../kernel/command-text.js";
import type { Command } from "../kernel/commands.js";
import type { Game, GameView, Section } from "../kernel/types.js";
import type { StoredData } from "../../engine/replay/container.js";
import { diffGames, type DiffOptions, type SectionDifference } from "./diff-games.js";
import type { ParsedReplay } from "./replay-file.js";
import { conflictOf, evidenceOf, type Evidence } from "./rounds-record.js";
import type { LoadOptions } from "./snapshot.js";
import { Tape } from "./tape.js";
import { parseRecording } from "./verify.js";

/** Where and why two replays part, as plain data. */
export interface ReplayDifference {
  /**
   * - `level`: they are of different levels.
   * - `start`: they differ at the first round that both hold.
   * - `commands`: different commands led to `round`.
   * - `fault`: the same commands from the same state gave different results.
   * - `length`: they agree on all the rounds that both hold, but one holds others too.
   */
  readonly cause: "level" | "start" | "commands" | "fault" | "length";
  /** The first round whose states differ; for `length`, the first that only one holds. */
  readonly round: number;
  /** The last round known to agree. Only a fault in a replay without marks leaves a gap after it. */
  readonly agreedRound: number | null;
  /** The rounds that each holds, first and last. */
  readonly spans: { readonly a: readonly [number, number]; readonly b: readonly [number, number] };
  /** The sections that differ at `round`. */
  readonly sections: (Section | "level")[];
  /** The commands that only one of them has in the round before `round`. */
  readonly commands: { readonly a: Command[]; readonly b: Command[] };
  /** For a fault, the replays that do not play here as they were recorded. */
  readonly faulty: ("a" | "b")[];
  /**
   * The two states and how they differ. A fault cannot be played again, so its states are of the next
   * round that the faulty replay stored, and are null if there is none.
   */
  readonly states: {
    readonly a: { readonly round: number; readonly checksum: string };
    readonly b: { readonly round: number; readonly checksum: string };
    readonly differences: SectionDifference[];
  } | null;
}

type Pair<T> = readonly [T, T];
type Finding = Pick<ReplayDifference, "cause" | "round"> &
  Partial<Pick<ReplayDifference, "agreedRound" | "sections" | "commands" | "faulty">> & {
    readonly games?: Pair<GameView>;
  };

const SIDES = ["a", "b"] as const;

function unsharedCommands(tapes: Pair<Tape>, round: number): ReplayDifference["commands"] {
  const [a, b] = tapes.map((tape) => tape.commandsAt(round));
  const without = (commands: readonly Command[], others: readonly Command[]): Command[] => {
    const texts = new Set(others.map((command) => formatCommand(command)));
    return commands.filter((command) => !texts.has(formatCommand(command)));
  };
  return { a: without(a, b), b: without(b, a) };
}

const anyOf = ({ a, b }: ReplayDifference["commands"]): boolean => a.length + b.length > 0;

/** The last round up to which the records alone show that the two agree, so that playing can start there. */
function lastRecordedAgreement(tapes: Pair<Tape>, from: number, to: number): number | null {
  let agreed = null;
  for (let round = from; round <= to; round++) {
    const [a, b] = tapes.map((tape) => tape.evidenceAt(round));
    if (conflictOf(a, b)) break;
    if (a.checksum && b.checksum) agreed = round;
    if (round < to && anyOf(unsharedCommands(tapes, round))) break;
  }
  return agreed;
}

/** The recorded state of a round: the stored one, which need not be a possible one, or else one played. */
function stateAt(tape: Tape, round: number): GameView {
  const state = tape.stateUpTo(round);
  return state.round === round ? tape.loadToRead(state) : tape.seek(round);
}

function describeFault(
  tapes: Pair<Tape>,
  played: Pair<Game>,
  to: number,
): Pick<ReplayDifference, "faulty"> & Pick<Finding, "games"> {
  const sides = [0, 1].filter((side) => tapes[side].check(played[side]) !== null);
  const faulty = sides.map((side) => SIDES[side]);
  const round = Math.max(
    ...sides.map((side) => tapes[side].stateFrom(played[side].round)?.round ?? Infinity),
  );
  if (sides.length === 0 || round > to) return { faulty };
  return { faulty, games: [stateAt(tapes[0], round), stateAt(tapes[1], round)] };
}

/** What the two say of the present round. A played game stands in for a replay that noted nothing of it. */
function evidenceFor(tapes: Pair<Tape>, played: Pair<Game>): Pair<Evidence> {
  const [a, b] = tapes.map((tape) => tape.evidenceAt(played[0].round));
  return [
    { ...evidenceOf(played[0], b), ...a },
    { ...evidenceOf(played[1], a), ...b },
  ];
}

function findParting(tapes: Pair<Tape>, from: number, to: number): Finding | null {
  const agreed = lastRecordedAgreement(tapes, from, to);
  if (agreed === to) return null;
  if (agreed === null) {
    const games = [stateAt(tapes[0], from), stateAt(tapes[1], from)] as const;
    if (games[0].checksum() !== games[1].checksum()) return { cause: "start", round: from, games };
  }
  const first = agreed ?? from;
  const played = [tapes[0].seek(first), tapes[1].seek(first)] as const;
  const lastNoted = { a: first, b: first };
  for (let round = first; round <= to; round++) {
    played.forEach((game, side) => tapes[side].playTo(game, round));
    if (round > first && played[0].checksum() !== played[1].checksum()) {
      const commands = unsharedCommands(tapes, round - 1);
      if (anyOf(commands))
        return { cause: "commands", round, agreedRound: round - 1, commands, games: played };
    }
    const sections = conflictOf(...evidenceFor(tapes, played));
    if (sections) {
      const fault = describeFault(tapes, played, to);
      const agreedRound = Math.min(round - 1, ...fault.faulty.map((side) => lastNoted[side]));
      return { cause: "fault", round, agreedRound: round > from ? agreedRound : null, sections, ...fault };
    }
    SIDES.forEach((name, side) => tapes[side].evidenceAt(round).sections && (lastNoted[name] = round));
  }
  return null;
}

function compareTapes(tapes: Pair<Tape>): Finding | null {
  const [a, b] = tapes;
  const from = Math.max(a.firstRound, b.firstRound);
  const to = Math.min(a.lastRound, b.lastRound);
  const starts = (): Pair<GameView> => [a.loadToRead(a.replay.start), b.loadToRead(b.replay.start)];
  if (a.blank.level.checksum !== b.blank.level.checksum)
    return { cause: "level", round: from, games: starts() };
  const snapshots = tapes.filter((tape) => tape.replay.file.kind === "snapshot").length;
  const earliest = Math.min(a.firstRound, b.firstRound);
  if (from > to) return { cause: "length", round: earliest, games: snapshots === 2 ? starts() : undefined };
  const parting = findParting(tapes, from, to);
  if (parting || snapshots > 0 || (earliest === from && a.lastRound === b.lastRound)) return parting;
  return { cause: "length", round: earliest < from ? earliest : to + 1, agreedRound: to };
}

/** {@link diffReplays} of files that have been parsed, with the two states for drawing. */
export async function compareReplays(
  replays: Pair<ParsedReplay>,
  options: LoadOptions & DiffOptions,
): Promise<{ difference: ReplayDifference | null; games?: Pair<GameView> }> {
  // A file that only refers to its level can take it from the other.
  const open = (side: number): Promise<Tape> =>
    Tape.open({ ...replays[side], level: replays[side].level ?? replays[1 - side].level }, options);
  const [a, b] = [await open(0), await open(1)];
  const finding = compareTapes([a, b]);
  if (!finding) return { difference: null };
  const { cause, round, games, agreedRound = null, commands = { a: [], b: [] }, faulty = [] } = finding;
  const [first, second] = games?.map((game) => ({ round: game.round, checksum: game.checksum() })) ?? [];
  const states = games ? { a: first, b: second, differences: diffGames(...games, options) } : null;
  const sections = finding.sections ?? states?.differences.map(({ section }) => section) ?? [];
  const spans = { a: [a.firstRound, a.lastRound], b: [b.firstRound, b.lastRound] } as const;
  return { difference: { cause, round, agreedRound, spans, sections, commands, faulty, states }, games };
}

/**
 * Finds the first round at which two replays part, also between their checkpoints. Null if they hold the
 * same rounds in the same states. Either may be a snapshot, which is compared with the other at its round.
 * A faulty peer's stored state is compared even if it is an impossible one.
 *
 * @throws LockstepError as `loadSnapshot` does.
 */
export async function diffReplays(
  a: StoredData,
  b: StoredData,
  options: LoadOptions & DiffOptions = {},
): Promise<ReplayDifference | null> {
  return (await compareReplays([parseRecording(a), parseRecording(b)], options)).difference;
}
