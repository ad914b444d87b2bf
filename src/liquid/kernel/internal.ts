// The kernel's insides, for the library's other folders. None of this is public.

import { COLORS } from "../level/colors.js";
import type { Level } from "../level/level.js";
import { boardOf } from "./board/board.js";
import type { CommandInput } from "./commands.js";
import type { GameEvent } from "./events.js";
import { commandsOfRound, stateOf } from "./game.js";
import { TAG_BITS } from "./gradient-word.js";
import { applyAll } from "./play/roster.js";
import { checkedCell, gradientWord } from "./reading.js";
import {
  CURSOR_COUNT,
  CURSOR_TEAM,
  CURSOR_X,
  CURSOR_Y,
  cursorRecord,
  FIXED_WORDS,
  TEAMS,
} from "./state/layout.js";
import { nameOfWord } from "./state/names.js";
import {
  changeState,
  MAX_GROUPS,
  overwriteState,
  rangesOf,
  stateLength,
  usedBytes,
  type SectionRange,
} from "./state/state.js";
import { validateState } from "./state/validate.js";
import type { Cursor, GameView, Section } from "./types.js";

export { createIdleGame } from "./game.js";

/** The planes of a game. A cell is at `origin + z × layerStride + y × rowStride + x`. */
export interface Field {
  readonly cells: Uint8Array;
  readonly wounds: Uint16Array;
  readonly origin: number;
  readonly rowStride: number;
  readonly layerStride: number;
}

/** A live view of the whole state, valid until any game next advances or is copied into. */
export function stateBytes(game: GameView): Uint8Array {
  return usedBytes(stateOf(game));
}

/** The greatest length of a state on a level. */
export function maxStateLength(level: Level): number {
  return stateLength(boardOf(level), MAX_GROUPS, 1);
}

/** Gives a game a stranger's state. Throws `bad-state` with the cause, and then leaves the game untouched. */
export function restoreState(game: GameView, bytes: Uint8Array): void {
  const state = stateOf(game);
  validateState(state.board, bytes);
  overwriteState(state, bytes);
}

/** Gives a game a state that this program's own kernel made on the same level. */
export function restoreTrustedState(game: GameView, bytes: Uint8Array): void {
  overwriteState(stateOf(game), bytes);
}

/** Where each section lies in {@link stateBytes}. */
export function sectionRanges(game: GameView): Record<Section, SectionRange> {
  return rangesOf(stateOf(game));
}

/** Every word of the header and the teams, by name. */
export function namedFields(game: GameView): Record<"header" | "teams", Record<string, number>> {
  const { words } = stateOf(game);
  const fields = { header: {} as Record<string, number>, teams: {} as Record<string, number> };
  for (let index = 0; index < FIXED_WORDS; index++) {
    fields[index < TEAMS ? "header" : "teams"][nameOfWord(index)] = words[index];
  }
  return fields;
}

/** Live planes to read, valid for as long as {@link stateBytes} is. A backend would not notice a write. */
export function fieldOf(game: GameView): Field {
  const { board, cells, wounds } = stateOf(game);
  return { cells, wounds, origin: board.origin, rowStride: board.rowStride, layerStride: board.layerStride };
}

/** The colours and positions of the cursors, which take much less time to read than their ids. */
export function cursorPlaces(game: GameView): Pick<Cursor, "color" | "x" | "y">[] {
  const { words } = stateOf(game);
  const places = [];
  for (let index = 0; index < words[CURSOR_COUNT]; index++) {
    const at = cursorRecord(index);
    places.push({ color: COLORS[words[at + CURSOR_TEAM]], x: words[at + CURSOR_X], y: words[at + CURSOR_Y] });
  }
  return places;
}

/** The stored distance from a cell to a team's cursor, in twelfths of a cell; -1 on a wall or without the team. */
export function gradientAt(game: GameView, colorIndex: number, x: number, y: number, z: number): number {
  const state = stateOf(game);
  return gradientWord(state, colorIndex, checkedCell(state, x, y, z)) >> TAG_BITS;
}

/** Applies a round's commands without playing it. Use it on a clone: the game must not go on from there. */
export function applyCommands(game: GameView, commands: Iterable<CommandInput>): GameEvent[] {
  const checked = commandsOfRound(commands, game.round);
  return changeState(stateOf(game), (state) => applyAll(state, checked).events);
}
