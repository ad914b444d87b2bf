// The maps with terrain. See draw.mjs for what a design holds.
import { gradient, mix, rgb, shade } from "./paint.mjs";
import { arcs, blend, box, chance, discs, noise, ramp, repeat, ring, stroke } from "./shapes.mjs";

const { abs, atan2, floor, hypot, max, min, PI, round, sqrt } = Math;

const HEX = 27;
const HEX_ROW = HEX * sqrt(3);

/** The nearest cell of the comb: its centre, the way to its nearest side, and how far off that side is. */
function hexAt(x, y) {
  const [dx, dy] = [
    [repeat(x, 2 * HEX), repeat(y, 2 * HEX_ROW)],
    [repeat(x - HEX, 2 * HEX), repeat(y - HEX_ROW, 2 * HEX_ROW)],
  ].sort((a, b) => hypot(...a) - hypot(...b))[0];
  const inward = max(abs(dx), abs(dx) / 2 + (abs(dy) * sqrt(3)) / 2);
  const [column, row] = [round((x - dx) / HEX), round((y - dy) / HEX_ROW)];
  const ringNumber = max(abs(row), (abs(column) + abs(row)) / 2);
  return {
    ringNumber,
    toSide: HEX - inward,
    along: sqrt(max(0, dx * dx + dy * dy - inward * inward)),
    radius: hypot(dx, dy),
    row,
    column,
  };
}

function honey(x, y) {
  const { ringNumber, radius, row, column } = hexAt(x, y);
  const isFull = ringNumber === 0 || (ringNumber === 2 && (abs(column) === 3 || (column === 0 && row !== 0)));
  return isFull ? ramp(radius + noise(x, y, 7) * 2, 22, 15) : 0;
}

export const honeycomb = {
  title: "Honeycomb",
  description: "Six swarms in nineteen cells of wax. Honey holds back whoever wades in.",
  size: [290, 266],
  starts: {
    red: [13, 50],
    green: [87, 50],
    blue: [69, 15],
    yellow: [31, 85],
    cyan: [31, 15],
    magenta: [69, 85],
  },
  rules: { "glue-power": 5 },
  bots: ["follow", "idiot", "follow", "idiot", "follow"],
  bevel: 2,
  terrain: { glue: honey },
  wall(x, y) {
    const { ringNumber, toSide, along } = hexAt(x, y);
    if (ringNumber > 2) return -toSide - 2.5;
    const isRim = [0, 1, 2, 3, 4, 5].some(
      (way) =>
        hexAt(x + Math.cos((way * PI) / 3) * (toSide + 0.5), y + Math.sin((way * PI) / 3) * (toSide + 0.5))
          .ringNumber > 2,
    );
    return hypot(toSide, isRim ? 0 : max(0, 10.5 - along)) - 2.5;
  },
  paintFloor(x, y) {
    const { toSide, radius } = hexAt(x, y);
    const wax = shade(mix(0x33230f, 0x1d150c, toSide / HEX, 5), abs(repeat(toSide, 7)) < 0.5 ? 0.04 : 0);
    return mix(wax, mix(0x94600f, 0x6b3f08, radius / 20, 4), honey(x, y), 3);
  },
  paintWall(x, y) {
    const { ringNumber, toSide, row, column } = hexAt(x, y);
    if (ringNumber <= 2 || toSide < 2.5) return mix(0xe8b84e, 0x8a6424, ringNumber > 2 && hypot(x, y) > 142);
    return shade(
      mix(0x5e4216, 0x8a6420, toSide / HEX, 5),
      -0.3 * chance(row, column) - (toSide < 4 ? 0.3 : 0),
    );
  },
};

function boardwalk(x, y) {
  const [u, v] = [abs(x), abs(y)];
  const legs = [
    [
      [140, 84],
      [0, 84],
    ],
    [
      [140, 84],
      [140, 0],
    ],
    [
      [140, 0],
      [0, 0],
    ],
    [
      [0, 84],
      [0, 0],
    ],
  ];
  return min(...legs.map(([from, to]) => stroke(u, v, from, to, 7)));
}

/** The marsh looks the same when turned half round, so opposite corners are equal. */
const evenNoise = (x, y, size) => (noise(x + 500, y + 300, size) + noise(500 - x, 300 - y, size)) * 0.7;

const firmGround = (x, y) =>
  discs(abs(x), abs(y), [
    [140, 84, 36],
    [0, 0, 30],
  ]) +
  evenNoise(x, y, 12) * 5;

const mud = (x, y) =>
  boardwalk(x, y) < 0 ? 0 : ramp(firmGround(x, y), 0, 8) * (0.7 + 0.3 * ramp(evenNoise(x, y, 26), -0.5, 0.5));

export const marsh = {
  title: "Marsh",
  description: "The boardwalks are narrow and the mud is slow. Choose.",
  starts: { red: [12, 16], green: [88, 84], blue: [88, 16], yellow: [12, 84] },
  rules: { "glue-power": 5 },
  bots: ["follow", "idiot", "follow"],
  terrain: { glue: mud },
  wall(x, y) {
    const thickets = discs(abs(x), abs(y), [
      [48, 44, 13],
      [100, 34, 10],
      [78, 60, 7],
    ]);
    return min(-box(x, y, 172, 112, 36), thickets) + evenNoise(x, y, 13) * 4 + evenNoise(x, y, 5) * 1.2;
  },
  paintFloor(x, y) {
    if (firmGround(x, y) < 0) return mix(0x2b3820, 0x364426, noise(x, y, 3) > 0.3);
    if (boardwalk(x, y) < 0) {
      const along = abs(abs(y) - 84) < 7 || abs(y) < 7 ? x : y;
      return shade(
        0x6e5234,
        abs(repeat(along, 4)) < 1 && repeat(along, 4) > 0 ? -0.4 : -0.2 * chance(floor(along / 4), 1),
      );
    }
    const [column, row] = [round(x / 11), round(y / 11)];
    const isLily =
      chance(column, row) > 0.8 && hypot(repeat(x, 11), repeat(y, 11)) < 1.4 + chance(row, column) * 1.6;
    if (isLily && mud(x, y) > 0.8) return rgb(0x2f5a3a);
    return shade(
      gradient([0x2b3820, 0x16241e, 0x06161e, 0x00101e], mud(x, y), 3),
      boardwalk(x, y) < 1.5 ? -0.4 : 0,
    );
  },
  paintWall: (x, y, depth) =>
    gradient([0x8a9a4a, 0x557a3c, 0x2c5232], depth / 14 + noise(x, y / 2, 2) * 0.25, 2),
};

function lavaDistance(x, y) {
  const [bentX, bentY] = [x + noise(x, y, 18) * 5, y + noise(y, x, 18) * 5];
  const rivers = min(max(abs(bentX) - 7, 50 - abs(y)), max(abs(bentY) - 7, 50 - abs(x)));
  const fords = min(abs(abs(y) - 88), abs(abs(x) - 124)) - 11;
  return blend(ring(bentX, bentY, 44, 8), max(rivers, -fords), 10);
}

const springDistance = (x, y) =>
  discs(abs(x), abs(y), [
    [0, 0, 20],
    [112, 62, 13],
  ]);

export const caldera = {
  title: "Caldera",
  description: "Lava burns and springs heal. The best spring lies inside the ring of fire.",
  starts: { red: [12, 18], green: [88, 82], blue: [88, 18], yellow: [12, 82] },
  bots: ["follow", "follow", "idiot"],
  terrain: {
    danger: (x, y) => ramp(lavaDistance(x, y), 1, -5),
    medicine: (x, y) => ramp(springDistance(x, y), 1, -5),
  },
  wall(x, y) {
    const crags = discs(abs(x), abs(y), [
      [62, 52, 11],
      [92, 28, 7],
      [36, 76, 7],
    ]);
    return min(-box(x, y, 172, 112, 52), crags) + evenNoise(x, y, 11) * 3.5;
  },
  paintFloor(x, y) {
    const [lava, spring] = [lavaDistance(x, y), springDistance(x, y)];
    if (lava < 0) return gradient([0x5a160c, 0xa8340e, 0xe07a1c], -lava / 9 + noise(x, y, 4) * 0.25, 3);
    if (spring < 0)
      return shade(mix(0x17505a, 0x2f9a98, -spring / 16, 4), abs(repeat(spring, 5)) < 0.5 ? 0.1 : 0);
    const rock = shade(
      mix(0x1b191f, 0x26222a, 0.5 + noise(x, y, 14), 2),
      abs(noise(x, y, 17)) < 0.03 ? -0.4 : 0,
    );
    return mix(mix(rock, 0x481a12, 1 - lava / 12, 4), 0x1b3a40, 1 - spring / 6, 3);
  },
  paintWall: (x, y, depth) => gradient([0x7a7078, 0x554c58, 0x38323e], depth / 16 + noise(x, y, 5) * 0.2, 2),
};

/** The distance from the middle line of the track: above 0 towards the outside. */
const offTrack = (x, y) => stroke(x, y, [-85, 0], [85, 0], 78);

/** How far along the track a point is, clockwise. Each half starts again from 0. */
function alongTrack(x, y) {
  if (abs(x) <= 85) return y < 0 ? x : -x;
  return 85 + (atan2(x > 0 ? y : -y, abs(x) - 85) + PI / 2) * 78.3;
}

/** The gates that keep the traffic clockwise: one on each straight and each bend. */
const isGate = (x, y, isOnAxis) => abs(offTrack(x, y)) < 24 && isOnAxis;

export const speedway = {
  title: "Speedway",
  description: "A fast lane with one-way gates that run clockwise, round an infield open to all.",
  size: [390, 220],
  starts: { red: [18, 20], green: [82, 80], blue: [82, 20], yellow: [18, 80] },
  bots: ["follow", "follow", "idiot"],
  terrain: {
    boost: (x, y) => (abs(offTrack(x, y)) < 10 ? 1 : 0),
    "one-way-east": (x, y) => isGate(x, y, abs(x) < 6 && y < 0),
    "one-way-south": (x, y) => isGate(x, y, abs(y) < 6 && x > 0),
    "one-way-west": (x, y) => isGate(x, y, abs(x) < 6 && y > 0),
    "one-way-north": (x, y) => isGate(x, y, abs(y) < 6 && x < 0),
  },
  wall(x, y) {
    const straights = stroke(abs(x), abs(y), [0, 52], [44, 52], 3);
    const bends =
      abs(x) < 85 ? Infinity : arcs(abs(x) - 85, y, { radius: 52, halfWidth: 3, count: 2, gap: 16 });
    return min(23 - offTrack(x, y), straights, bends, discs(abs(x), y, [[52, 0, 9]]));
  },
  paintFloor(x, y) {
    const off = offTrack(x, y);
    if (off < -26) return mix(0x17291f, 0x1c3125, repeat(x, 28) > 0);
    const isChevron = (period) => abs(repeat(alongTrack(x, y) + abs(repeat(off, period)), 13)) < 1.3;
    if (min(abs(x), abs(y)) < 6)
      return mix(
        0x3a3320,
        0xb9a04a,
        abs(repeat((abs(x) < 6 ? alongTrack(x, y) : y * Math.sign(x)) + abs(repeat(off, 12)), 6)) < 1.2,
      );
    if (abs(off) < 10) return mix(0x14304a, 0x27648c, isChevron(40) || abs(off) > 9);
    return rgb(0x22242c);
  },
  paintWall(x, y, depth) {
    const off = offTrack(x, y);
    if (off < -32) return mix(0xd9dbe0, 0x30333c, abs(depth - 4.5) < 1.2);
    if (depth < 4.5) return mix(0xb5453c, 0xdedfe4, repeat(alongTrack(x, y), 16) > 0);
    const isSeat = repeat(depth, 4) > 0 && chance(floor(x / 2), floor(y / 2)) > 0.6 && depth > 9;
    return mix(
      0x333848,
      [0x8a7a9a, 0x6a8aa6, 0xa89870][floor(chance(floor(y / 2), floor(x / 2)) * 3)],
      isSeat,
    );
  },
};
