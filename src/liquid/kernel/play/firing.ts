// Charging weapons, firing them, and running out their time.

import { scale } from "../../../base/integers.js";
import { COLORS } from "../../level/colors.js";
import type { Rules } from "../../level/rules.js";
import { TEAM_BITS, WORST_WOUND } from "../cell-bits.js";
import type { GameEvent } from "../events.js";
import {
  MAX_TEAMS,
  PLAYING,
  ROUND,
  TEAM_CHARGE,
  TEAM_EFFECT,
  TEAM_EFFECT_ROUNDS,
  TEAM_STATUS,
  teamRecord,
} from "../state/layout.js";
import { armyOf, effectOf, fightersOf, isAnyWeaponRunning, playingTeams } from "../state/records.js";
import { noteEdit, withRandom, type State } from "../state/state.js";
import { FULL_HEALTH } from "../types.js";
import { WEAPONS, type Weapon } from "../weapon-names.js";
import { randomFloor } from "./armies.js";
import { raiseArmy } from "./field.js";
import { profilesOf, WEAPON_MODE_RANDOM } from "./profiles.js";
import { clearEffect, rewindField } from "./rewind.js";
import { exposedTeams, WEAPON_RULES } from "./weapons.js";

/** A team's wish to fire in this round, from the floor cell that its cursor acts from. */
export interface Trigger {
  readonly team: number;
  readonly from: number;
  readonly alternate: boolean;
}

/** The charge that a team of average size or less gains in a round. */
const CHARGE_PER_ROUND = 100;
/** The plague would take all of a fighter's health in this many seconds. */
const PLAGUE_SECONDS = 3;

/** The stored charge that counts as one percent. */
export function chargePerPercent(rules: Rules): number {
  return (rules["weapon-charge-delay"] * rules["rounds-per-sec"] * CHARGE_PER_ROUND) / 100;
}

/** A team's charge in whole percent. */
export function chargeOf({ board, words }: State, team: number): number {
  return Math.floor(words[teamRecord(team) + TEAM_CHARGE] / chargePerPercent(board.level.rules));
}

/** Charges the `armed` teams on the field up to `most`, the larger than average in proportion to their size. */
export function chargeWeapons(state: State, armed: number, most: number): void {
  const { words } = state;
  const playing = playingTeams(state);
  let total = 0;
  let teams = 0;
  for (let team = 0; playing >> team !== 0; team++) {
    const size = (playing >> team) & 1 ? armyOf(state, team) : 0;
    total += size;
    if (size > 0) teams++;
  }
  for (let team = 0, left = playing & armed; left !== 0; team++, left >>= 1) {
    const at = teamRecord(team) + TEAM_CHARGE;
    const size = left & 1 && words[at] < most ? armyOf(state, team) : 0;
    if (size === 0) continue;
    const gain = Math.max(CHARGE_PER_ROUND, scale(size, CHARGE_PER_ROUND * teams, total));
    words[at] = Math.min(most, words[at] + gain);
  }
}

function chooseWeapon(state: State, { team, alternate }: Trigger): Weapon | undefined {
  const { rules } = state.board.level;
  const profile = profilesOf(rules)[team];
  const usable = WEAPONS.filter(
    (weapon, id) =>
      id <= rules["highest-weapon-allowed"] && (WEAPON_RULES[weapon].ready?.(state, team) ?? true),
  );
  if (profile.weaponMode === WEAPON_MODE_RANDOM) {
    return usable[withRandom(state, (random) => random.below(usable.length))];
  }
  return usable.find((weapon) => weapon === WEAPONS[alternate ? profile.alternateWeapon : profile.weapon]);
}

function fire(state: State, trigger: Trigger, events: GameEvent[]): void {
  const { team, from } = trigger;
  const { rules } = state.board.level;
  const charge = chargeOf(state, team);
  if (charge < 100 || fightersOf(state, team) === 0 || effectOf(state, team) !== null) return;
  const weapon = chooseWeapon(state, trigger);
  if (weapon === undefined) return;
  const record = teamRecord(team);
  state.words[record + TEAM_CHARGE] = 0;
  if (WEAPON_RULES[weapon].timed) {
    state.words[record + TEAM_EFFECT] = WEAPONS.indexOf(weapon) + 1;
    state.words[record + TEAM_EFFECT_ROUNDS] = scale(
      rules["weapon-duration"] * rules["rounds-per-sec"],
      charge,
      100,
    );
  }
  noteEdit(state);
  WEAPON_RULES[weapon].fire?.(state, { team, from, charge });
  events.push({ round: state.words[ROUND], type: "fired", color: COLORS[team], weapon, charge });
}

/** Fires the weapons that are charged: by rising colour in even rounds and by falling colour in odd ones. */
export function fireWeapons(state: State, triggers: Trigger[], events: GameEvent[]): void {
  const order = state.words[ROUND] & 1 ? -1 : 1;
  for (const trigger of triggers.sort((a, b) => order * (a.team - b.team))) fire(state, trigger, events);
}

function spreadPlague(state: State): void {
  const { board, cells, wounds } = state;
  const exposed = exposedTeams(state);
  noteEdit(state);
  const loss = Math.ceil(FULL_HEALTH / (PLAGUE_SECONDS * board.level.rules["rounds-per-sec"]));
  for (let cell = 0; cell < cells.length; cell++) {
    if ((exposed >> (cells[cell] & TEAM_BITS)) & 1) wounds[cell] = Math.min(wounds[cell] + loss, WORST_WOUND);
  }
}

/** Ends the round for the running weapons: plagues bite, and those whose time is up finish. */
export function runEffects(state: State): void {
  if (!isAnyWeaponRunning(state)) return;
  for (let team = 0; team < MAX_TEAMS; team++) {
    const weapon = effectOf(state, team);
    if (weapon === "plague") spreadPlague(state);
    if (weapon === null || --state.words[teamRecord(team) + TEAM_EFFECT_ROUNDS] > 0) continue;
    clearEffect(state, team);
    if (weapon === "rewind") rewindField(state);
    if (weapon === "disappear") {
      raiseArmy(state, team, armyOf(state, team), randomFloor(state));
      state.words[teamRecord(team) + TEAM_STATUS] = PLAYING;
    }
  }
}
