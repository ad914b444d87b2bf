import { squareRoot } from "../../base/integers.js";
import type { Color } from "../level/colors.js";
import type { Point } from "../level/coordinates.js";
import type { Level } from "../level/level.js";
import { squaredDistance } from "./steering.js";
import type { Turn } from "./strategy.js";

/** About how many places a bot looks at in a turn. A fixed number keeps it as cheap on any map. */
const SAMPLES = 400;

/** The fighters that a bot saw, by team. */
export type Survey = Partial<Record<Color, Point[]>>;

/** The cells from one place of a survey to the next. */
export function spacingOf({ width, height }: Level): number {
  return squareRoot(Math.ceil((width * height) / SAMPLES));
}

/** Looks at the cells of a coarse grid, which is shifted by chance so that nothing stays hidden. */
export function survey({ game, random }: Turn): Survey {
  const { width, height, depth } = game.level;
  const spacing = spacingOf(game.level);
  const left = random.below(Math.min(spacing, width));
  const seen: Survey = {};
  for (let y = random.below(Math.min(spacing, height)); y < height; y += spacing) {
    for (let x = left; x < width; x += spacing) {
      let color: Color | null = null;
      for (let z = 0; z < depth && !color; z++) color = game.teamAt(x, y, z);
      if (color) (seen[color] ??= []).push({ x, y });
    }
  }
  return seen;
}

/** The one of some points, at least one, that is nearest to `to`. */
function nearest(points: readonly Point[], to: Point): Point {
  return points.reduce((best, point) =>
    squaredDistance(point, to) < squaredDistance(best, to) ? point : best,
  );
}

/** The fighter nearest to the middle of a team's army; its cursor if the army was too small to be seen. */
export function heartOf({ game, cursor }: Turn, seen: Survey, color: Color): Point {
  const points = seen[color];
  if (!points) return game.cursors().find((other) => other.color === color) ?? cursor;
  const mean = (axis: keyof Point): number =>
    Math.floor(points.reduce((sum, point) => sum + point[axis], 0) / points.length);
  return nearest(points, { x: mean("x"), y: mean("y") });
}
