// Shapes are signed distances: below 0 inside. Math.min joins two, and Math.max(a, -b) cuts b out of a.
const { abs, atan2, cos, floor, hypot, imul, max, min, PI, round, sin } = Math;

export const clamp = (value, low = 0, high = 1) => min(high, max(low, value));

/** 0 at `from`, 1 at `to`, and smooth between. */
export function ramp(value, from, to) {
  const t = clamp((value - from) / (to - from));
  return t * t * (3 - 2 * t);
}

/** The offset from the nearest multiple of `period`. */
export const repeat = (value, period) => value - period * round(value / period);

export const disc = (x, y, radius) => hypot(x, y) - radius;

export const ring = (x, y, radius, halfWidth) => abs(hypot(x, y) - radius) - halfWidth;

export function box(x, y, halfWidth, halfHeight, corner = 0) {
  const [dx, dy] = [abs(x) - halfWidth + corner, abs(y) - halfHeight + corner];
  return hypot(max(dx, 0), max(dy, 0)) + min(max(dx, dy), 0) - corner;
}

export function stroke(x, y, [fromX, fromY], [toX, toY], halfWidth) {
  const [dx, dy] = [toX - fromX, toY - fromY];
  const t = clamp(((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy));
  return hypot(x - fromX - t * dx, y - fromY - t * dy) - halfWidth;
}

/** `count` arcs with round ends on one circle, `gap` apart. The first is centred on the angle `turn`. */
export function arcs(x, y, { radius, halfWidth, count, gap, turn = 0 }) {
  const reach = PI / count - (gap / 2 + halfWidth) / radius;
  const angle = repeat(atan2(y, x) - turn, (2 * PI) / count);
  const beyond = angle - clamp(angle, -reach, reach);
  return hypot(hypot(x, y) * cos(beyond) - radius, hypot(x, y) * sin(beyond)) - halfWidth;
}

/** Joins two shapes with a fillet of about `size`. */
export function blend(a, b, size) {
  const overlap = max(size - abs(a - b), 0) / size;
  return min(a, b) - (overlap * overlap * size) / 4;
}

/** The nearest of several discs, each `[x, y, radius]`. */
export const discs = (x, y, list) => min(...list.map(([atX, atY, radius]) => disc(x - atX, y - atY, radius)));

/** A fixed value from 0 to 1 for each pair of whole numbers. */
export function chance(column, row) {
  let bits = imul(column, 0x27d4eb2d) ^ imul(row + 0x9e37, 0x165667b1);
  bits = imul(bits ^ (bits >>> 15), 0x85ebca6b);
  return (imul(bits ^ (bits >>> 13), 0xc2b2ae35) >>> 0) / 2 ** 32;
}

/** Smooth noise from -1 to 1, with hills about `size` apart. It tiles every `columns` by `rows` hills. */
export function noise(x, y, size, columns = 1000, rows = 1000) {
  const [column, row] = [floor(x / size), floor(y / size)];
  const [s, t] = [ramp(x / size - column, 0, 1), ramp(y / size - row, 0, 1)];
  const at = (dx, dy) => chance((column + dx + 9 * columns) % columns, (row + dy + 9 * rows) % rows);
  return 2 * ((at(0, 0) * (1 - s) + at(1, 0) * s) * (1 - t) + (at(0, 1) * (1 - s) + at(1, 1) * s) * t) - 1;
}
