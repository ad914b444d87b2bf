import { colorIndexOf } from "../kernel/cell.js";
import type { fieldOf } from "../kernel/internal.js";
import { COLORS } from "../level/colors.js";
import type { Level } from "../level/level.js";
import type { TeamColors } from "./palette.js";
import { BLACK, mix, OPAQUE, toPixel } from "./pixel.js";
import { LOWER_RIM, RIMS, shadeOf, UPPER_RIM, WOUND_SHIFT, WOUND_STEPS } from "./shades.js";

type Field = ReturnType<typeof fieldOf>;

/** How much darker the lowest layer is than the top one, in 256. */
const DEPTH_SHADE = 90;
const SHADES_PER_TEAM = WOUND_STEPS * RIMS.length;

/** Draws the fighters of a field over `pixels`, which hold the background. */
export type FighterPainter = (field: Field, pixels: Int32Array) => void;

/** For each value of a cell's byte, where its team's shades start; 0 if it holds no fighter. */
function teamOffsets(): Uint16Array {
  return Uint16Array.from({ length: 256 }, (_, byte) => (colorIndexOf(byte) + 1) * SHADES_PER_TEAM);
}

function shadeTable(colors: TeamColors, darkness: number): Int32Array {
  const table = new Int32Array((COLORS.length + 1) * SHADES_PER_TEAM);
  COLORS.forEach((color, index) => {
    for (let shade = 0; shade < SHADES_PER_TEAM; shade++) {
      const lit = shadeOf(colors[color], Math.floor(shade / RIMS.length), shade % RIMS.length);
      table[(index + 1) * SHADES_PER_TEAM + shade] = toPixel(mix(lit, BLACK, darkness));
    }
  });
  return table;
}

/** `hiddenWeight` says how well a fighter shows through a wall above it, in 256. */
export function createFighterPainter(
  { width, height, depth }: Level,
  colors: TeamColors,
  firstWalls: Uint8Array,
  hiddenWeight: number,
): FighterPainter {
  const teams = teamOffsets();
  const rims = RIMS.length;
  const tables = Array.from({ length: depth }, (_, z) =>
    shadeTable(colors, Math.floor((DEPTH_SHADE * z) / Math.max(1, depth - 1))),
  );

  function paintRow(
    { cells, wounds, rowStride }: Field,
    from: number,
    pixels: Int32Array,
    to: number,
    z: number,
  ): void {
    const shades = tables[z];
    for (let x = 0; x < width; x++) {
      const at = from + x;
      const team = teams[cells[at]];
      if (team === 0) continue;
      // The field has a border of walls, so the rows above and below always exist.
      const upper = teams[cells[at - rowStride]] === team ? 0 : UPPER_RIM;
      const lower = teams[cells[at + rowStride]] === team ? 0 : LOWER_RIM;
      const shade = shades[team + (wounds[at] >> WOUND_SHIFT) * rims + upper + lower];
      const hidden = z > 0 && firstWalls[to + x] < z;
      pixels[to + x] = hidden ? mix(pixels[to + x], shade, hiddenWeight) | OPAQUE : shade;
    }
  }

  return (field, pixels) => {
    for (let z = depth - 1; z >= 0; z--) {
      const top = field.origin + z * field.layerStride;
      for (let y = 0; y < height; y++) paintRow(field, top + y * field.rowStride, pixels, y * width, z);
    }
  };
}
