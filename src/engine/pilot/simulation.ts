// All that the pilot knows of the game: start, advance, checksum, save and load.
import { loadSnapshot, restoreSnapshot, saveSnapshot } from "../../liquid/formats/snapshot.js";
import { LockstepError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { toCommand } from "../../liquid/kernel/command-text.js";
import type { Command } from "../../liquid/kernel/commands.js";
import type { GameEvent } from "../../liquid/kernel/events.js";
import { checksumOfSections, createGame } from "../../liquid/kernel/game.js";
import { restoreTrustedState, stateBytes } from "../../liquid/kernel/internal.js";
import type { Game, GameOptions, GameView } from "../../liquid/kernel/types.js";
import type { Level } from "../../liquid/level/level.js";
import type { PilotOptions, RoundChecksums, StateSource } from "./types.js";

/** A game's state as raw bytes, which cross threads far more cheaply than a snapshot. */
export interface SavedState {
  readonly round: number;
  readonly bytes: Uint8Array<ArrayBuffer>;
}

const DUMP_TEXT = /^\s*\S+\s+\S+\s+dump\s/i;

/** A level without the pictures and other extras of a map, for posting to a worker. */
export function bareLevel({
  width,
  height,
  depth,
  floor,
  terrain,
  rules,
  freeCells,
  checksum,
}: Level): Level {
  return { width, height, depth, floor, terrain, rules, freeCells, checksum };
}

export function newGame(level: Level, options: GameOptions): Promise<Game> {
  return createGame(level, options);
}

export function advance(game: Game, commands: readonly Command[]): GameEvent[] {
  return game.advance(commands);
}

export function checksumsOf(game: GameView): RoundChecksums {
  const sections = game.sectionChecksums();
  return { round: game.round, checksum: checksumOfSections(game.level, sections), sections };
}

/** Copies a game's state, into `spare` if that is large enough. */
export function saveState(game: GameView, spare?: ArrayBuffer): SavedState {
  const live = stateBytes(game);
  const buffer = spare && spare.byteLength >= live.length ? spare : new ArrayBuffer(live.length);
  const bytes = new Uint8Array(buffer, 0, live.length);
  bytes.set(live);
  return { round: game.round, bytes };
}

export function loadState(game: Game, state: SavedState): void {
  restoreTrustedState(game, state.bytes);
}

export function copyState({ round, bytes }: SavedState): SavedState {
  return { round, bytes: bytes.slice() };
}

export function packState(game: GameView, includeLevel: boolean): Uint8Array {
  return saveSnapshot(game, { includeLevel });
}

function has<Kind>(value: unknown, key: keyof Kind): value is Kind {
  return typeof value === "object" && value !== null && key in value;
}

/** The snapshot, as bytes or hexa, in any source but a game. */
function snapshotIn(source: Exclude<StateSource, GameView>, seq0?: number | bigint): Uint8Array | string {
  if (typeof source === "string" ? !DUMP_TEXT.test(source) : ArrayBuffer.isView(source)) {
    return source as Uint8Array | string;
  }
  if (typeof source === "string" || (has<Command>(source, "type") && source.type === "dump")) {
    const command = toCommand(source, 0, { seq0 });
    if (command.type === "dump") return command.data;
  }
  throw new LockstepError("bad-argument", `expected a game, a snapshot or a DUMP, not ${quote(source)}`);
}

/** Checks and reads a state of `scratch`'s level, overwriting `scratch`. */
export function readState(scratch: Game, source: StateSource, seq0?: number | bigint): SavedState {
  if (has<GameView>(source, "clone")) scratch.copyFrom(source);
  else restoreSnapshot(scratch, snapshotIn(source, seq0));
  return saveState(scratch);
}

/** A game of the pilot's own, in the state that it starts from. */
export async function gameFrom(start: Level | StateSource, options: PilotOptions): Promise<Game> {
  const { seed, level, backend, seq0 } = options;
  if (has<Level>(start, "floor")) return createGame(start, { seed, backend });
  if (!has<GameView>(start, "clone")) return loadSnapshot(snapshotIn(start, seq0), { level, backend });
  // The caller may play on while this waits.
  const state = start.clone();
  const game = await createGame(start.level, { backend: backend ?? start.backend });
  game.copyFrom(state);
  return game;
}
