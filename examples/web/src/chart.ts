import { COLORS, type ArmySample, type GameView } from "liquid-lockstep";
import type { TeamColors } from "liquid-lockstep/render";
import { cssColor, sharpContext } from "./dom.js";

/** Draws the army sizes from the start of the game to now, stacked. */
export function drawChart(canvas: HTMLCanvasElement, game: GameView, colors: TeamColors): void {
  const context = sharpContext(canvas);
  const { clientWidth: width, clientHeight: height } = canvas;
  const now = Object.fromEntries(game.teams().map((team) => [team.color, team.fighters]));
  const all: ArmySample[] = [...game.history(), { round: game.round, fighters: now }];
  const total = (sample: ArmySample): number => Object.values(sample.fighters).reduce((a, b) => a + b, 0);
  const samples = all.filter((sample) => total(sample) > 0);
  if (samples.length < 2) return;
  const start = samples[0].round;
  const xs = samples.map(({ round }) => ((round - start) / Math.max(1, game.round - start)) * width);
  const tops = samples.map(total);
  const most = Math.max(...tops);
  // Each band is filled down to the bottom, and the next one is laid over it.
  for (const color of COLORS.filter((color) => samples.some((sample) => sample.fighters[color]))) {
    context.beginPath();
    context.moveTo(0, height);
    samples.forEach((sample, index) => {
      context.lineTo(xs[index], height * (1 - tops[index] / most));
      tops[index] -= sample.fighters[color] ?? 0;
    });
    context.lineTo(width, height);
    context.fillStyle = cssColor(colors[color]);
    context.fill();
  }
}
