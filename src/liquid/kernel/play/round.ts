import type { Command } from "../commands.js";
import type { GameEvent } from "../events.js";
import type { Loops } from "../loops.js";
import { CURSOR_COUNT, cursorRecord, MAX_CURSORS, OVER, ROUND } from "../state/layout.js";
import { anchorOf } from "../state/records.js";
import type { State } from "../state/state.js";
import { chargeWeapons, fireWeapons, runEffects } from "./firing.js";
import { updateGradients } from "./gradients.js";
import { recordHistory } from "./history.js";
import { makeMoves } from "./moves.js";
import { applyAll } from "./roster.js";
import { settle } from "./score.js";

const anchors = new Int32Array(MAX_CURSORS);

/** The floor cell that each cursor acts from. Scratch, valid until the next call. */
export function findAnchors(state: State): Int32Array {
  for (let index = 0; index < state.words[CURSOR_COUNT]; index++)
    anchors[index] = anchorOf(state, cursorRecord(index));
  return anchors;
}

/** Plays one round, given its checked commands in canonical order. */
export function playRound(state: State, loops: Loops, commands: readonly Command[]): GameEvent[] {
  const { events, triggers } = applyAll(state, commands);
  recordHistory(state);
  if (!state.words[OVER]) {
    const cursorCells = findAnchors(state);
    updateGradients(state, loops, cursorCells);
    chargeWeapons(state);
    if (triggers.length > 0) fireWeapons(state, triggers, events);
    makeMoves(state, loops, cursorCells);
    runEffects(state);
    settle(state, events);
  }
  state.words[ROUND]++;
  return events;
}
