import { scale } from "../../../base/integers.js";
import { ONE_WAY } from "../../level/level.js";
import { headingOf } from "../heading.js";
import { MARK_EDGE, NORMAL_SPEED } from "../plan-layout.js";
import { cellAt, type Grid } from "./grid.js";

const BLACK = 255;

/** A level's terrain as the hot loops read it. */
export interface TerrainPlanes {
  /** One-way directions and wrapping edges, as the `MARK_` bits. */
  readonly marks: Uint8Array;
  /** Each cell's speed, where {@link NORMAL_SPEED} is 1; null without glue and boost. */
  readonly speeds: Int16Array | null;
  readonly topSpeed: number;
  /** The health that an action costs on each cell; null without danger and medicine. */
  readonly harm: Int16Array | null;
}

/** Fills every layer of a plane from the cell numbers `y × width + x`. */
function paint<Plane extends Uint8Array | Int16Array>(
  grid: Grid,
  plane: Plane,
  at: (flat: number) => number,
): Plane {
  const { width, height, depth } = grid.level;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) plane[cellAt(grid, x, y, 0)] = at(y * width + x);
  }
  for (let z = 1; z < depth; z++) {
    plane.copyWithin(cellAt(grid, 0, 0, z), grid.origin, grid.origin + grid.layerStride);
  }
  return plane;
}

/** Looks up `darkness × full` for a terrain plane that may be absent. */
function shade(darkness: Uint8Array | undefined, full: number): (flat: number) => number {
  const values = Int32Array.from({ length: BLACK + 1 }, (_, value) => scale(full, value, BLACK));
  return darkness ? (flat) => values[darkness[flat]] : () => 0;
}

function oneWayMark(bits: number): number {
  const dx = Math.sign(bits & ONE_WAY.east) - Math.sign(bits & ONE_WAY.west);
  const dy = Math.sign(bits & ONE_WAY.south) - Math.sign(bits & ONE_WAY.north);
  return dx === 0 && dy === 0 ? 0 : headingOf(dx, dy) / 2 + 1;
}

function buildMarks(grid: Grid): Uint8Array {
  const { width, height, depth, rules, terrain } = grid.level;
  const marks = new Uint8Array(grid.size);
  const { oneWay } = terrain;
  if (oneWay) paint(grid, marks, (flat) => oneWayMark(oneWay[flat]));
  for (let z = 0; z < depth; z++) {
    for (let y = 0; y < height && rules["x-polarity"] !== 0; y++) {
      for (const x of [0, width - 1]) marks[cellAt(grid, x, y, z)] |= MARK_EDGE;
    }
    for (let x = 0; x < width && rules["y-polarity"] !== 0; x++) {
      for (const y of [0, height - 1]) marks[cellAt(grid, x, y, z)] |= MARK_EDGE;
    }
  }
  return marks;
}

/** Works the rules' powers into a level's terrain. */
export function buildTerrain(grid: Grid): TerrainPlanes {
  const { terrain, rules } = grid.level;
  const glue = shade(terrain.glue, NORMAL_SPEED - Math.floor(NORMAL_SPEED / rules["glue-power"]));
  const boost = shade(terrain.boost, NORMAL_SPEED * (rules["boost-power"] - 1));
  const danger = shade(terrain.danger, rules["danger-power"]);
  const medicine = shade(terrain.medicine, rules["medicine-power"]);
  const planeOf = (at: (flat: number) => number): Int16Array => paint(grid, new Int16Array(grid.size), at);
  const speeds =
    (terrain.glue ?? terrain.boost) ? planeOf((flat) => NORMAL_SPEED + boost(flat) - glue(flat)) : null;
  return {
    marks: buildMarks(grid),
    speeds,
    topSpeed: speeds ? speeds.reduce((top, speed) => Math.max(top, speed)) : NORMAL_SPEED,
    harm: (terrain.danger ?? terrain.medicine) ? planeOf((flat) => danger(flat) - medicine(flat)) : null,
  };
}
