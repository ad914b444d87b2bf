import type { Picture } from "../../liquid/level/looks.js";
import { stretch } from "../../liquid/render/stretch.js";

const RESET = "\x1b[0m";
const FOREGROUND = 38;
const BACKGROUND = 48;
/** The steps of each channel in the colour cube of a 256-colour terminal, which starts at colour 16. */
const CUBE_STEPS = [0, 95, 135, 175, 215, 255];
const CUBE_START = 16;

function escapeFor(plane: number, color: number, trueColor: boolean): string {
  const channels = [(color >> 16) & 0xff, (color >> 8) & 0xff, color & 0xff];
  if (trueColor) return `\x1b[${plane};2;${channels.join(";")}m`;
  const steps = channels.map((value) =>
    CUBE_STEPS.findIndex((step, at) => 2 * value <= step + (CUBE_STEPS[at + 1] ?? step)),
  );
  return `\x1b[${plane};5;${CUBE_START + steps.reduce((sum, step) => sum * CUBE_STEPS.length + step)}m`;
}

/** A picture as lines of half blocks, two pixels a character, that fit in `columns` by `rows`. */
export function pictureLines(picture: Picture, columns: number, rows: number, trueColor: boolean): string[] {
  const zoom = Math.min(columns / picture.width, (2 * rows) / picture.height);
  const width = Math.max(1, Math.floor(picture.width * zoom));
  const lines = Math.max(1, Math.floor((picture.height * zoom) / 2));
  const small = stretch(picture, width, 2 * lines);
  return Array.from({ length: lines }, (_, line) => {
    let text = "";
    for (let at = 2 * line * width; at < (2 * line + 1) * width; at++) {
      text += `${escapeFor(FOREGROUND, small[at], trueColor)}${escapeFor(BACKGROUND, small[at + width], trueColor)}▀`;
    }
    return text + RESET;
  });
}
