import type { Command } from "../commands.js";
import type { GameEvent } from "../events.js";
import type { Loops } from "../loops.js";
import { OVER, ROUND } from "../state/layout.js";
import type { State } from "../state/state.js";
import { findCursors } from "./cursors.js";
import { chargeWeapons, fireWeapons, runEffects } from "./firing.js";
import { updateGradients } from "./gradients.js";
import { recordHistory } from "./history.js";
import { makeMoves } from "./moves.js";
import { paceOf } from "./pace.js";
import { applyAll } from "./roster.js";
import { settle } from "./score.js";

/** Plays one round, given its checked commands in canonical order. */
export function playRound(state: State, loops: Loops, commands: readonly Command[]): GameEvent[] {
  const { events, triggers } = applyAll(state, commands);
  const pace = paceOf(state.board.level.rules);
  recordHistory(state, pace.roundsPerSecond);
  if (!state.words[OVER]) {
    const cursors = findCursors(state);
    updateGradients(state, loops, cursors, pace.passes);
    if (pace.armed !== 0) chargeWeapons(state, pace.armed, pace.mostCharge);
    if (triggers.length > 0) fireWeapons(state, triggers, events);
    makeMoves(state, loops, cursors, pace);
    runEffects(state);
    settle(state, events, pace.totalRounds);
  }
  state.words[ROUND]++;
  return events;
}
