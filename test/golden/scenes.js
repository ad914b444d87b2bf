// The games that scripts/goldens.mjs records. Tests read the recordings, never these definitions.
import { createRandom } from "../../dist/base/random.js";
import { WEAPONS } from "../../dist/liquid/kernel/index.js";
import { COLORS, createLevel, ONE_WAY } from "../../dist/liquid/level/index.js";

const nodeOf = (player) => `${(player % 3) + 1}001`.repeat(4);
const cursorOf = (player) => `100${player}`;

/** Weapons charge in 10 rounds, and a game lasts long enough for the script. */
const HURRIED = { "rounds-per-sec": 10, "weapon-charge-delay": 1, "weapon-duration": 1, "respawn-delay": 1 };

function plane(width, height, valueAt) {
  return Uint8Array.from({ length: width * height }, (_, at) => valueAt(at % width, Math.floor(at / width)));
}

/** Open floor with pillars, shifted on each layer. */
function pillars(width, height, depth = 1) {
  const floor = plane(width, height * depth, (x, row) => {
    const z = Math.floor(row / height);
    return (x + 4 * z) % 11 >= 8 && ((row % height) + 3 * z) % 9 >= 5 ? 0 : 1;
  });
  return { width, height, depth, floor };
}

function allTerrain(width, height) {
  const band = (y, from) => y >= from && y < from + 5;
  const { north, east, south, west } = ONE_WAY;
  const ways = [north, east, south, west, north + east, south + west, east + west];
  return {
    glue: plane(width, height, (x, y) => (band(y, 3) ? (x * 13) % 256 : 0)),
    boost: plane(width, height, (x, y) => (band(y, 6) ? 255 - ((x * 7) % 256) : 0)),
    danger: plane(width, height, (x, y) => (band(y, 13) ? (x * 17) % 256 : 0)),
    medicine: plane(width, height, (x, y) => (band(y, 16) ? (x * 23) % 256 : 0)),
    oneWay: plane(width, height, (x, y) => (band(y, 23) && x % 6 < 3 ? ways[Math.floor(x / 6) % 7] : 0)),
  };
}

const join = (round, player, color = COLORS[player]) => [
  `${round} ${nodeOf(player)} REGISTER`,
  `${round} ${nodeOf(player)} ADD ${cursorOf(player)} ${color}`,
];

/** A game in which cursors wander, also over the edges, and take turns to fire. */
function scene(name, definition, { players = 4, rounds = 160, fire = false, extra = [] } = {}) {
  const level = createLevel(definition);
  const random = createRandom(name);
  const commands = Array.from({ length: players }, (_, player) => join(0, player)).flat();
  for (let round = 1, turn = 0; round < rounds; round += 4, turn++) {
    const [x, y] = [level.width, level.height].map((size) => random.below(size + 8) - 4);
    const player = turn % players;
    const lap = Math.floor(turn / players);
    const triggers = !fire ? "0 0" : lap % 2 === 0 ? "1 0" : "0 1";
    commands.push(`${round} ${nodeOf(player)} SET ${cursorOf(player)} ${x} ${y} ${triggers}`);
  }
  return { name, level, seed: `golden ${name}`, rounds, commands: [...commands, ...extra] };
}

/** Five teams that hold ten weapons, from `first` on. */
function armoury(first) {
  const rules = { ...HURRIED };
  COLORS.slice(0, 5).forEach((color, index) => {
    rules[`team-profile-${color}-weapon-id`] = first + index;
    rules[`team-profile-${color}-weapon-alternate-id`] = first + 5 + index;
  });
  const name = `weapons-${WEAPONS[first]}-to-${WEAPONS[first + 9]}`;
  return scene(name, { ...pillars(53, 37), rules }, { players: 5, rounds: 320, fire: true });
}

/** All cursors end on one cell, and red wins every fight, so that teams die whatever the details of movement. */
function massacre(name, rules) {
  const red = { "team-profile-red-aggressive": 2000, "team-profile-red-vulnerable": 5 };
  const allRound = { "nb-attack-tries": 7, "side-attack-factor": 100 };
  const level = { ...pillars(19, 13), rules: { ...rules, ...red, ...allRound } };
  const extra = [0, 1, 2].map((player) => `40 ${nodeOf(player)} SET ${cursorOf(player)} 5 3 0 0`);
  return { ...scene(name, level, { players: 3, rounds: 40, extra }), rounds: 200 };
}

const randomWeapons = Object.fromEntries(COLORS.map((color) => [`team-profile-${color}-weapon-mode`, 2]));

export const SCENES = [
  scene("plain", { ...pillars(64, 40), rules: { "use-team-profiles": 0 } }),
  armoury(0),
  armoury(10),
  scene("terrain", { ...pillars(47, 31), terrain: allTerrain(47, 31) }),
  scene("torus", {
    ...pillars(33, 29),
    rules: { "x-polarity": 1, "y-polarity": 1, "start-position-mode": 2 },
  }),
  scene("mirrors", { ...pillars(35, 27), rules: { "x-polarity": -1, "y-polarity": -1, "frags-mode": 1 } }),
  scene("layers", { ...pillars(31, 23, 3), rules: { "vertical-move": 0 } }),
  scene(
    "everything",
    {
      ...pillars(41, 30, 3),
      terrain: allTerrain(41, 30),
      rules: { ...HURRIED, ...randomWeapons, "x-polarity": 1, "y-polarity": -1, "z-polarity": 1 },
    },
    { players: 10, rounds: 240, fire: true },
  ),
  scene(
    "comings-and-goings",
    { ...pillars(29, 21), rules: { ...HURRIED, "total-time": 18, "fighter-attack": 4000 } },
    {
      players: 3,
      rounds: 200,
      extra: [
        ...join(20, 3),
        ...join(35, 6, "red"),
        `50 ${nodeOf(1)} SET ${cursorOf(0)} 3 3 0 0`,
        `90 ${nodeOf(3)} REMOVE ${cursorOf(3)}`,
        `100 ${nodeOf(0)} NOP`,
        `101 ${nodeOf(0)} SEED a note`,
        `130 ${nodeOf(2)} UNREGISTER`,
      ],
    },
  ),
  massacre("last-team", { "respawn-team": 0 }),
  massacre("respawns", { ...HURRIED, "respawn-position-mode": 2, "frags-fade-out": 50 }),
];

/** The game from which the stored files of each format are made. */
export const FIXTURE_SCENE = scene(
  "fixture",
  { ...pillars(13, 26, 2), terrain: allTerrain(13, 26), rules: { ...HURRIED, "x-polarity": -1 } },
  { rounds: 60, fire: true },
);
