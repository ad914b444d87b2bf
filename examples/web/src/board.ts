import type { Color, GameView, Point } from "liquid-lockstep";
import { createRenderer, type Palette, type TeamColors } from "liquid-lockstep/render";
import { byId, contextOf, cssColor, sharpContext } from "./dom.js";
import type { Setting } from "./match.js";

/** Other cursors glide to their cells in about this time, which hides that they move in steps. */
const GLIDE_MS = 70;
const SHOCKWAVE_MS = 700;
const OWN_RADIUS = 11;
const OTHER_RADIUS = 7;

/** The player's cursor, which is drawn where the player points, ahead of the game. */
export interface OwnCursor {
  readonly id: string | undefined;
  readonly aim: Point | null;
}

/** The field, with the cursors and effects over it. */
export interface Board {
  readonly colors: TeamColors;
  draw(game: GameView, own: OwnCursor, elapsedMs: number): void;
  /** Sends a ring out from a team's cursors. */
  shockwave(color: Color): void;
}

function ring(
  context: CanvasRenderingContext2D,
  { x, y }: Point,
  radius: number,
  width: number,
  style: string,
): void {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.lineWidth = width;
  context.strokeStyle = style;
  context.stroke();
}

/** The library draws the field, one pixel a cell. The cursors are drawn here, at the screen's resolution. */
export function createBoard({ level, looks }: Setting, palette: Palette): Board {
  const renderer = createRenderer(level, { looks, palette, cursors: false });
  const { width, height, teamColors } = renderer;
  const field = contextOf(Object.assign(byId<HTMLCanvasElement>("field"), { width, height }));
  const overlay = byId<HTMLCanvasElement>("overlay");
  const image = new ImageData(width, height);
  const shown = new Map<string, Point>();
  const waves = new Map<Color, number>();
  byId("stage").style.setProperty("--ratio", String(width / height));
  byId("board").classList.toggle("stretched", looks.keepRatio === false);

  function drawCursors(game: GameView, own: OwnCursor, elapsedMs: number): void {
    const context = sharpContext(overlay);
    const { clientWidth, clientHeight } = overlay;
    const glide = 1 - Math.exp(-elapsedMs / GLIDE_MS);
    const ownLast = game.cursors().sort((a, b) => Number(a.id === own.id) - Number(b.id === own.id));
    for (const cursor of ownLast) {
      const isOwn = cursor.id === own.id;
      const from = shown.get(cursor.id) ?? cursor;
      const glided = { x: from.x + (cursor.x - from.x) * glide, y: from.y + (cursor.y - from.y) * glide };
      const { x, y } = (isOwn ? own.aim : null) ?? glided;
      shown.set(cursor.id, { x, y });
      const centre = { x: ((x + 0.5) * clientWidth) / width, y: ((y + 0.5) * clientHeight) / height };
      const radius = isOwn ? OWN_RADIUS : OTHER_RADIUS;
      const color = cssColor(teamColors[cursor.color]);
      ring(context, centre, radius, 8, "#000a");
      ring(context, centre, radius - 1.5, 3, color);
      ring(context, centre, radius + 1, 2, "#fff");
      const age = (performance.now() - (waves.get(cursor.color) ?? -Infinity)) / SHOCKWAVE_MS;
      if (age < 1) ring(context, centre, radius + (Math.sqrt(age) * clientWidth) / 5, 10 * (1 - age), color);
    }
  }

  return {
    colors: teamColors,
    draw(game, own, elapsedMs) {
      renderer.draw(game, image.data);
      field.putImageData(image, 0, 0);
      drawCursors(game, own, elapsedMs);
    },
    shockwave: (color) => void waves.set(color, performance.now()),
  };
}
