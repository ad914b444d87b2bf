import { colorIndexOf } from "../../liquid/kernel/cell.js";
import type { CommandInput } from "../../liquid/kernel/commands.js";
import { applyCommands, fieldOf } from "../../liquid/kernel/internal.js";
import { FULL_HEALTH, type Game, type GameView } from "../../liquid/kernel/types.js";
import { COLORS } from "../../liquid/level/colors.js";
import { print } from "../progress.js";

const COLUMNS = ["round", "team", "fighters", "mean_x", "mean_y", "mean_health"];

function traceRows(game: GameView): string[] {
  const { width, height, depth } = game.level;
  const { cells, wounds, origin, rowStride, layerStride } = fieldOf(game);
  const sums = COLORS.map(() => ({ count: 0, x: 0, y: 0, health: 0 }));
  for (let z = 0; z < depth; z++) {
    for (let y = 0; y < height; y++) {
      for (let x = 0, at = origin + z * layerStride + y * rowStride; x < width; x++, at++) {
        const index = colorIndexOf(cells[at]);
        if (index < 0) continue;
        const sum = sums[index];
        sum.count++;
        sum.x += x;
        sum.y += y;
        sum.health += FULL_HEALTH - wounds[at];
      }
    }
  }
  return game.teams().map(({ color }) => {
    const { count, x, y, health } = sums[COLORS.indexOf(color)];
    const mean = (sum: number, digits: number): string => (sum / Math.max(1, count)).toFixed(digits);
    return [game.round, color, count, mean(x, 1), mean(y, 1), mean(health, 0)].join("\t");
  });
}

/** Prints the table's head, and returns what prints the rows of every `step`th round, after its commands. */
export function startTrace(step: number): (game: GameView, commands: readonly CommandInput[]) => void {
  let copy: Game | undefined;
  print(COLUMNS.join("\t"));
  return (game, commands) => {
    if (game.round % step !== 0) return;
    if (copy) copy.copyFrom(game);
    else copy = game.clone();
    applyCommands(copy, commands);
    traceRows(copy).forEach((row) => print(row));
  };
}
