// Notices when the largest area of a picture is unlikely to be the one that its author meant to be played.
import { keepLargestArea, type LargestArea } from "../level/connect.js";
import { resolveRules } from "../level/rules.js";
import type { Size } from "./planes.js";

/** A margin holds at least one part in this many of the picture's outline. */
const MARGIN_OUTLINE = 3;
/** What a frame holds is at least one part in this many of the margin, or of the margin close round it. */
const FRAMED = { ofMargin: 4, ofSurroundings: 2 };
/** A sliver is under one part in this many of the picture, or of its floor. */
const SLIVER = { ofPicture: 20, ofFloor: 5 };

/** The floor pixels of the top layer that walls close in on all sides, given that the largest area is not. */
function countEnclosed({ width, height }: Size, drawn: Uint8Array): number {
  const padded = { width: width + 2, height: height + 2, depth: 1, rules: resolveRules() };
  const floor = new Uint8Array(padded.width * padded.height).fill(1);
  for (let y = 0; y < height; y++)
    floor.set(drawn.subarray(y * width, (y + 1) * width), (y + 1) * padded.width + 1);
  return keepLargestArea(padded, floor).dropped;
}

/** Whether the kept area runs along the picture's edges and round a drawing, in the top layer. */
function isMargin({ width, height }: Size, drawn: Uint8Array, kept: Uint8Array): boolean {
  let [left, top, right, bottom] = [width, height, -1, -1];
  let [outside, onOutline] = [0, 0];
  for (let y = 0, cell = 0; y < height; y++) {
    for (let x = 0; x < width; x++, cell++) {
      if (kept[cell]) {
        outside++;
        if (x === 0 || y === 0 || x === width - 1 || y === height - 1) onOutline++;
        continue;
      }
      left = Math.min(left, x);
      right = Math.max(right, x);
      top = Math.min(top, y);
      bottom = y;
    }
  }
  if (onOutline * MARGIN_OUTLINE < 2 * (width + height)) return false;
  const inside = countEnclosed({ width, height }, drawn);
  if (inside === 0) return false;
  const notKept = width * height - outside;
  const surroundings = (right - left + 1) * (bottom - top + 1) - notKept;
  return inside * FRAMED.ofMargin >= outside || inside * FRAMED.ofSurroundings >= surroundings;
}

/** A warning, with the remedy, if `area` of the `drawn` floor is a margin or a sliver. */
export function doubtAbout(size: Size, drawn: Uint8Array, area: LargestArea): string | undefined {
  const { kept, dropped } = area;
  const pixels = size.width * size.height;
  if (dropped > 0 && isMargin(size, drawn, area.floor)) {
    return "map.png: the area kept is the margin outside the drawing's frame; crop the picture to the frame, or paint the margin black";
  }
  const share = `map.png: the area kept is a sliver, ${kept} of the picture's ${pixels} pixels`;
  if (kept * SLIVER.ofFloor < kept + dropped) return `${share}; open gaps in the walls that part the floor`;
  if (kept * SLIVER.ofPicture >= pixels) return undefined;
  return `${share}; floor is light and walls are dark, so lighten the floor, or invert or crop the picture`;
}
