// The maps without terrain. See draw.mjs for what a design holds.
import { gradient, mix, rgb, shade } from "./paint.mjs";
import { arcs, blend, box, chance, disc, discs, noise, ramp, repeat, stroke } from "./shapes.mjs";

const { abs, atan2, cos, floor, hypot, max, min, PI, round, sin } = Math;

/** Running-bond stonework: a shade for each stone, and dark joints. */
function masonry(color, x, y, length, height, joint) {
  const row = floor(y / height);
  const along = x + (row & 1) * (length / 2);
  const column = floor(along / length);
  const isJoint = along - column * length < 1 || y - row * height < 1;
  return shade(color, isJoint ? -joint : (chance(column, row) - 0.7) * joint * 0.6);
}

/** Rules that make these teams equally strong and fast. Turning profiles off would take their weapons too. */
function evenTeams(...colors) {
  const traits = ["aggressive", "vulnerable", "fast"];
  return Object.fromEntries(
    colors.flatMap((color) => traits.map((trait) => [`team-profile-${color}-${trait}`, 100])),
  );
}

export const arena = {
  title: "Arena",
  description: "Four gates, a colonnade and a ring to fight over. The map to start with.",
  starts: { red: [13, 17], green: [87, 83], blue: [87, 17], yellow: [13, 83] },
  rules: { "single-army-size": 28, "fighter-attack": 300, ...evenTeams("red", "green", "blue", "yellow") },
  bots: ["random", "idiot", "random"],
  wall(x, y) {
    const [u, v] = [abs(x), abs(y)];
    const stands = -box(x, y, 174, 114, 40);
    const bays = min(disc(u, v - 124, 24), disc(u - 186, v, 28));
    return min(
      blend(stands, bays, 16),
      arcs(x, y, { radius: 46, halfWidth: 4.5, count: 4, gap: 36 }),
      disc(x, y, 9),
      discs(u, v, [
        [122, 0, 10],
        [92, 30, 6],
        [72, 62, 6],
        [36, 80, 6],
      ]),
    );
  },
  paintFloor(x, y) {
    const radius = hypot(x, y);
    const base = mix(0x2c3350, 0x171b2c, radius / 190);
    const star = abs(repeat(atan2(y, x), PI / 4)) * radius < (34 - radius) * 0.34;
    if (star || [36, 57, 60].some((at) => abs(radius - at) < 0.55)) return mix(base, 0xc9a45c, 0.3);
    if (radius < 60) return base;
    const course = floor((radius - 60) / 13);
    const angle = (2 * PI) / (24 + 8 * course);
    const isJoint = radius - 60 - course * 13 < 1 || abs(repeat(atan2(y, x), angle)) * radius < 0.5;
    return shade(base, isJoint ? -0.22 : chance(course, floor(atan2(y, x) / angle)) * -0.12);
  },
  paintWall: (x, y, depth) =>
    box(x, y, 174, 114, 40) < -3 && depth < 10.5 && abs(y) < 95 && abs(x) < 150
      ? mix(0xc4ad82, 0xe2d0a6, depth > 3)
      : depth < 4.5
        ? rgb(0xc4ad82)
        : masonry(0x7d6a55, x, y, 12, 6, 0.3),
};

export const labyrinth = {
  title: "Labyrinth",
  description: "Hedges in rings round a fountain. Every gate is a place to hold.",
  size: [300, 300],
  starts: { red: [10, 10], green: [90, 90], blue: [90, 10], yellow: [10, 90] },
  bots: ["follow", "idiot", "follow"],
  wall(x, y) {
    const hedge = (radius, count, turn) => arcs(x, y, { radius, halfWidth: 3.5, count, gap: 22, turn });
    const spokes = (from, to, turn) => {
      const angle = repeat(atan2(y, x) - turn, PI / 2);
      return stroke(hypot(x, y) * cos(angle), hypot(x, y) * sin(angle), [from, 0], [to, 0], 3.5);
    };
    const rings = min(hedge(36, 4, PI / 4), hedge(64, 4, 0), hedge(92, 4, PI / 4), hedge(120, 4, 0));
    const inner = blend(rings, min(spokes(64, 92, 0.34), spokes(92, 120, -0.3)), 4);
    return min(inner, -box(x, y, 145, 145, 22), disc(x, y, 12));
  },
  paintFloor: (x, y, distance) =>
    shade(
      mix(0x1b2a20, 0x35302a, ramp(distance + noise(x, y, 4) * 1.5, 3, 6), 3),
      chance(floor(x), floor(y)) > 0.96 ? 0.05 : 0,
    ),
  paintWall(x, y) {
    if (hypot(x, y) < 8.5) return mix(0x4b9bc4, 0xbfe6f2, hypot(x, y) < 2 || abs(hypot(x, y) - 5) < 0.6);
    if (hypot(x, y) < 13) return rgb(0xb9b6a8);
    if (chance(floor(x / 2), floor(y / 2)) > 0.988) return rgb(0xf0dce6);
    return mix(0x2c6238, 0x5c9648, 0.5 + noise(x, y, 2.5) * 0.6, 3);
  },
};

export const hourglass = {
  title: "Hourglass",
  description: "A duel through one neck and two thin pipes. The last team standing wins.",
  size: [360, 200],
  starts: { red: [16, 50], blue: [84, 50] },
  rules: {
    "respawn-team": 0,
    "total-time": 300,
    "single-army-size": 45,
    "total-armies-size": 70,
    ...evenTeams("red", "blue"),
  },
  bots: ["follow"],
  wall(x, y) {
    const glass = blend(disc(abs(x) - 100, y, 72), box(x, y, 60, 12), 44);
    const pipes = max(abs(box(x, y, 92, 85, 44)) - 6, 48 - abs(y));
    return min(
      -blend(glass, pipes, 8),
      discs(abs(x), abs(y), [
        [66, 0, 6],
        [88, 28, 5],
      ]),
    );
  },
  paintFloor(x, y) {
    const radius = hypot(abs(x) - 100, y);
    return shade(
      mix(0x232a40, 0x141826, radius / 80),
      abs(repeat(radius, 12)) < 0.5 && radius < 70 ? 0.05 : 0,
    );
  },
  paintWall(x, y, depth) {
    if (depth < 5.5) return rgb(0xc79a45);
    const grain = sin(y * 0.55 + noise(x / 5, y, 14) * 6);
    return shade(mix(0x3f2618, 0x573620, 0.5 + grain / 2, 3), depth < 7 ? -0.45 : 0);
  },
};

/** Islands of a sea that wraps both ways, each `[x, y, radius]`. */
const ISLANDS = [
  [0, 0, 27],
  [180, 120, 34],
  [180, 0, 17],
  [0, 120, 19],
  [-62, -58, 12],
  [62, 58, 12],
  [88, -34, 18],
  [-88, 34, 18],
  [78, -104, 10],
  [-78, 104, 10],
  [128, 44, 8],
  [-128, -44, 8],
];

export const atolls = {
  title: "Atolls",
  description: "An open sea with no edge: leave by any side and come back by the other.",
  starts: { red: [20, 17], green: [80, 83], blue: [85, 22], yellow: [15, 78] },
  rules: { "x-polarity": 1, "y-polarity": 1 },
  bots: ["follow", "idiot", "follow"],
  bevel: 1.5,
  wall(x, y) {
    let shore = Infinity;
    for (const [atX, atY, radius] of ISLANDS)
      shore = min(shore, disc(repeat(x - atX, 360), repeat(y - atY, 240), radius));
    return shore + noise(x, y, 20, 18, 12) * 6 + noise(x, y, 8, 45, 30) * 1.6;
  },
  paintFloor(x, y, distance) {
    const sea = gradient([0x1f7480, 0x144c66, 0x0f3050, 0x0c2140], distance / 30, 3);
    return shade(sea, abs(distance - 4) < 0.5 && noise(x, y, 6, 60, 40) > -0.2 ? 0.2 : 0);
  },
  paintWall: (x, y, depth) =>
    depth < 4.5
      ? mix(0xd9c48e, 0xeddcaa, depth > 2)
      : gradient([0x7fa650, 0x437f42, 0x285c38], (depth - 4) / 20 + noise(x, y, 4, 90, 60) * 0.22, 2),
};

export const moebius = {
  title: "Moebius",
  description: "A ribbon with a twist: leave at the top right and come back at the bottom left.",
  size: [400, 200],
  starts: { red: [25, 22], green: [75, 78], blue: [75, 22], yellow: [25, 78] },
  rules: { "x-polarity": -1 },
  bots: ["follow", "follow", "idiot"],
  wall(x, y) {
    const lanes = min(...ribbons(x, y).map(abs)) * 0.86 - 21;
    return min(-blend(lanes, disc(x, y, 44), 10), disc(x, y, 11));
  },
  paintFloor(x, y) {
    const [first, second] = ribbons(x, y);
    const across = abs(first) < abs(second) ? first : second;
    const base = mix(0x2a2050, 0x143448, ramp(across, -22, 22), 6);
    return shade(base, abs(repeat(x, 12.5)) < 0.5 || abs(across) < 0.5 ? 0.07 : 0);
  },
  paintWall(x, y, depth) {
    if (depth < 3) return mix(0x9a8cf0, 0x6fd6e0, 0.5 + y / 160);
    const sky = mix(mix(0x06060f, 0x1c1238, 0.3 + noise(x, y, 40) * 0.5, 5), 0x40388a, 0.6 - depth / 16);
    return shade(sky, chance(floor(x), floor(y)) > 0.99 ? chance(floor(y), floor(x)) * 0.8 : 0);
  },
};

/** How far a point is from the middle of each of the two lanes, which cross in the centre. */
function ribbons(x, y) {
  const swing = 62 * sin((x / 200) * PI * 0.5) + 22 * sin((x / 200) * PI * 1.5);
  return [y - swing, y + swing];
}

/** The stairs of the underpass in one quarter of the map, and the tunnel that leaves them. */
const STAIRS = [124, 70];
const stairs = (x, y) => disc(abs(x) - STAIRS[0], abs(y) - STAIRS[1], 15);
const tunnels = (x, y) => min(stroke(abs(x), abs(y), STAIRS, [0, 0], 10), disc(x, y, 24), stairs(x, y));

export const underpass = {
  title: "Underpass",
  description: "Four squares joined by bridges, and tunnels that cross beneath them. Three layers.",
  size: [344, 232],
  starts: { red: [24, 15], green: [76, 85], blue: [76, 15], yellow: [24, 85] },
  style: { "hidden-layer-alpha": 0.55 },
  bots: ["follow", "follow", "idiot"],
  // Floor joins floor straight above it, so the middle layer is open only at the stairs.
  layers: [stairs, tunnels],
  wall(x, y) {
    const [u, v] = [abs(x), abs(y)];
    const squares = max(box(u - 91, v - 63, 75, 47, 12), -disc(x, y, 58));
    return -blend(squares, min(box(u - 110, y, 13, 30), box(x, v - 84, 30, 13)), 6);
  },
  paintFloor(x, y) {
    const well = stairs(x, y);
    if (well < 0) return mix(0x4a4f60, 0x07080d, round(-well / 3) / 5);
    if (well < 1.5) return rgb(0xc9a45c);
    const isBridge = abs(x) < 16 || abs(y) < 16;
    if (isBridge) return shade(0x4a382a, abs(repeat(abs(x) < 16 ? x : y, 4)) < 1 ? -0.3 : 0);
    return traceTunnels(masonry(0x2b2f3d, x, y, 10, 10, 0.2), x, y);
  },
  paintWall(x, y, depth) {
    if (depth < 3.5) return rgb(0x9a9ca6);
    const water = mix(0x16384c, 0x245f78, ramp(depth, 3, 12) * (0.75 + noise(x / 3, y, 3) * 0.25), 4);
    return traceTunnels(water, x, y);
  },
};

function traceTunnels(color, x, y) {
  const distance = tunnels(x, y);
  const isDash =
    abs(distance) < 0.6 && abs(repeat(hypot(x, y) < 26 ? atan2(y, x) * 24 : hypot(x, y), 6)) < 1.8;
  return isDash ? mix(color, 0xc9a45c, 0.6) : shade(color, distance < 0 ? -0.3 : 0);
}
