// The chart of the armies' history.
import { COLORS, type ArmySample, type GameView } from "liquid-lockstep";
import type { TeamColors } from "liquid-lockstep/render";
import { contextOf, cssColor } from "../page/dom.js";

/** Draws the army sizes from the start of the game to now, stacked. */
export function drawChart(canvas: HTMLCanvasElement, game: GameView, colors: TeamColors): void {
  const width = (canvas.width = Math.round(canvas.clientWidth * devicePixelRatio));
  const height = (canvas.height = Math.round(canvas.clientHeight * devicePixelRatio));
  const context = contextOf(canvas);
  const now = Object.fromEntries(game.teams().map((team) => [team.color, team.fighters]));
  const all: ArmySample[] = [...game.history(), { round: game.round, fighters: now }];
  const total = (sample: ArmySample): number => Object.values(sample.fighters).reduce((a, b) => a + b, 0);
  const samples = all.filter((sample) => total(sample) > 0);
  if (samples.length < 2) return;
  const tops = samples.map(total);
  const most = Math.max(...tops);
  // Each band is filled down to the bottom, and the next one is laid over it.
  for (const color of COLORS.filter((color) => samples.some((sample) => sample.fighters[color]))) {
    context.beginPath();
    context.moveTo(0, height);
    samples.forEach((sample, index) => {
      context.lineTo((width * index) / (samples.length - 1), height * (1 - tops[index] / most));
      tops[index] -= sample.fighters[color] ?? 0;
    });
    context.lineTo(width, height);
    context.fillStyle = cssColor(colors[color]);
    context.fill();
  }
}
