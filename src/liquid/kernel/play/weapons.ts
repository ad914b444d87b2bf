// What each weapon does when it is fired. docs/weapons.md says the same in words.

import { scale } from "../../../base/integers.js";
import type { Random } from "../../../base/random.js";
import { FREE, TEAM_BITS, WALL, WORST_WOUND } from "../cell-bits.js";
import { colorIndexOf, FIGHTER_BYTES } from "../cell.js";
import { FAR, LANES, TAG_BITS } from "../gradient-word.js";
import { AWAY, MAX_TEAMS, PLAYING, REWINDING, TEAM_ARMY, TEAM_STATUS, teamRecord } from "../state/layout.js";
import { effectOf, fightersOf, statusOf, sum, teamsWhere } from "../state/records.js";
import { laneStart, withRandom, type State } from "../state/state.js";
import type { Weapon } from "../weapon-names.js";
import { bequeath, singleArmy } from "./armies.js";
import {
  dropFighters,
  fieldedTeams,
  handOver,
  liftFighters,
  putFighter,
  thinArmy,
  visitOutwards,
} from "./field.js";
import { laneOf } from "./gradients.js";
import { markField } from "./rewind.js";

/** A team firing from the floor cell `from`, with a charge in percent. */
export interface Shot {
  readonly team: number;
  readonly from: number;
  readonly charge: number;
}

/** How a weapon works. A timed one with no `fire` acts through the plan while it runs. */
export interface WeaponRule {
  readonly timed?: true;
  /** Whether it can be fired now; if not, the team keeps its charge. */
  readonly ready?: (state: State, team: number) => boolean;
  readonly fire?: (state: State, shot: Shot) => void;
}

/** At a charge of 100%, steal takes one fighter in this many. */
const STEAL_ONE_IN = 10;
/** At a charge of 100%, shrink removes one fighter for each this many that stay. */
const SHRINK_ONE_TO = 4;

const opponentsOf = (state: State, team: number): number[] =>
  fieldedTeams(state).filter((other) => other !== team);
const teamsWith = (state: State, status: number): number[] =>
  teamsWhere(state, (team) => statusOf(state, team) === status);
const hasThreeTeams = (state: State, team: number): boolean =>
  teamsWith(state, PLAYING).length >= 3 && opponentsOf(state, team).length > 0;

/** The teams that are not invincible, as a bit for each value of a cell's team bits. */
export function exposedTeams(state: State): number {
  let exposed = 0;
  for (let team = 0; team < MAX_TEAMS; team++)
    if (effectOf(state, team) !== "invincible") exposed |= 2 << team;
  return exposed;
}

function escape(state: State, { team, from }: Shot): void {
  const { board, gradients } = state;
  const start = laneStart(board, laneOf(state, team));
  let refuge = from;
  for (let zone = 0, longest = 0; zone < board.zones.count; zone++) {
    const distance = gradients[start + zone * LANES] >> TAG_BITS;
    if (distance <= longest || distance >= FAR) continue;
    longest = distance;
    refuge = board.zones.corners[zone];
  }
  dropFighters(state, refuge, liftFighters(state, [team]));
}

function teleport(state: State, { team, from }: Shot): void {
  dropFighters(state, from, liftFighters(state, [team]));
}

/** The cells that hold anything but a wall or `skipped`. */
function placesOf({ board, cells }: State, skipped: number): Int32Array {
  const places = new Int32Array(board.level.freeCells);
  let count = 0;
  for (let cell = 0; cell < cells.length; cell++) {
    if (cells[cell] !== WALL && cells[cell] !== skipped) places[count++] = cell;
  }
  return places.subarray(0, count);
}

/** Puts each fighter on one of `places`, drawn at random. */
function deal(state: State, fighters: Int32Array, places: Int32Array, random: Random): void {
  for (let index = 0, count = places.length; index < fighters.length; index++) {
    const pick = random.below(count--);
    putFighter(state, places[pick], fighters[index]);
    places[pick] = places[count];
  }
}

function shuffle(state: State, places: Int32Array): void {
  const fighters = liftFighters(state, fieldedTeams(state));
  withRandom(state, (random) => deal(state, fighters, places, random));
}

function permute(state: State): void {
  const { cells, words } = state;
  const teams = fieldedTeams(state);
  const sizes = teams.map((team) => fightersOf(state, team));
  const shift = 1 + withRandom(state, (random) => random.below(teams.length - 1));
  const recoloured = Uint8Array.from({ length: WALL + 1 }, (_, byte) => byte);
  teams.forEach((team, index) => {
    const next = teams[(index + shift) % teams.length];
    recoloured[FIGHTER_BYTES[team]] = FIGHTER_BYTES[next];
    words[teamRecord(next) + TEAM_ARMY] = sizes[index];
  });
  for (let cell = 0; cell < cells.length; cell++) cells[cell] = recoloured[cells[cell]];
}

function steal(state: State, { team, from, charge }: Shot): void {
  const { cells } = state;
  const owed = new Int32Array(MAX_TEAMS);
  for (const other of opponentsOf(state, team)) {
    const size = fightersOf(state, other);
    owed[other] = Math.min(size - 1, scale(size, charge, 100 * STEAL_ONE_IN));
  }
  let left = sum([...owed]);
  visitOutwards(state.board, from, (ring) => {
    for (let index = 0; index < ring.length; index++) {
      const victim = colorIndexOf(cells[ring[index]]);
      if (victim < 0 || owed[victim] === 0) continue;
      owed[victim]--;
      left--;
      handOver(state, ring[index], team);
    }
    return left > 0;
  });
}

function atomic(state: State, { from, charge }: Shot): void {
  const { cells, wounds } = state;
  const exposed = exposedTeams(state);
  let left = scale(singleArmy(state.board.level), charge, 100);
  visitOutwards(state.board, from, (ring) => {
    for (let index = 0; index < ring.length && left > 0; index++) {
      const cell = ring[index];
      if ((exposed >> (cells[cell] & TEAM_BITS)) & 1) wounds[cell] = WORST_WOUND;
      if (cells[cell] !== WALL) left--;
    }
    return left > 0;
  });
}

function attract(state: State, { team, from }: Shot): void {
  const others = liftFighters(state, opponentsOf(state, team));
  const own = liftFighters(state, [team]);
  const all = new Int32Array(others.length + own.length);
  all.set(others);
  all.set(own, others.length);
  dropFighters(state, from, all);
}

function shrink(state: State, { charge }: Shot): void {
  for (const team of fieldedTeams(state)) {
    thinArmy(state, team, scale(fightersOf(state, team), charge, 100 * SHRINK_ONE_TO + charge));
  }
}

function kamikaze(state: State, { team }: Shot): void {
  const [strongest, ...heirs] = opponentsOf(state, team).sort(
    (a, b) => fightersOf(state, b) - fightersOf(state, a),
  );
  for (const dying of [team, strongest]) bequeath(state, dying, heirs, fightersOf(state, dying));
}

function disappear(state: State, { team }: Shot): void {
  liftFighters(state, [team]);
  state.words[teamRecord(team) + TEAM_STATUS] = AWAY;
}

const notRewinding = (state: State): boolean => state.words[REWINDING] === 0;

/** The rule of each weapon. */
export const WEAPON_RULES: Readonly<Record<Weapon, WeaponRule>> = {
  berzerk: { timed: true },
  invincible: { timed: true },
  escape: { fire: escape },
  turbo: { timed: true },
  teleport: { fire: teleport },
  scatter: { fire: (state) => shuffle(state, placesOf(state, WALL)) },
  fix: { timed: true },
  mix: { fire: (state) => shuffle(state, placesOf(state, FREE)) },
  control: { timed: true },
  permutation: { ready: hasThreeTeams, fire: permute },
  steal: { fire: steal },
  atomic: { fire: atomic },
  reverse: { timed: true },
  crazy: { timed: true },
  rewind: {
    timed: true,
    ready: (state) => notRewinding(state) && teamsWith(state, AWAY).length === 0,
    fire: markField,
  },
  attract: { fire: attract },
  shrink: { fire: shrink },
  kamikaze: { ready: hasThreeTeams, fire: kamikaze },
  disappear: { timed: true, ready: notRewinding, fire: disappear },
  plague: { timed: true },
};
