import { colorIndexOf } from "../kernel/cell.js";
import type { Field } from "../kernel/internal.js";
import { COLORS } from "../level/colors.js";
import type { Level } from "../level/level.js";
import type { TeamColors } from "./palette.js";
import { BLACK, layOver, mix, toPixel } from "./pixel.js";
import { depthShade, LOWER_RIM, RIMS, shadeOf, UPPER_RIM, WOUND_SHIFT, WOUND_STEPS } from "./shades.js";

const SHADES_PER_TEAM = WOUND_STEPS * RIMS.length;
/** The cells in a 32-bit word, and the factor that repeats a byte through one. */
const RUN = 4;
const EACH_BYTE = 0x01010101;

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
  const memories = new WeakMap<object, DataView>();
  const tables = Array.from({ length: depth }, (_, z) => shadeTable(colors, depthShade(z, depth)));

  function paintCells(
    { cells, wounds, rowStride }: Field,
    pixels: Int32Array,
    run: number,
    from: number,
    to: number,
    z: number,
  ): void {
    const shades = tables[z];
    for (let at = from, pixel = to; at < from + run; at++, pixel++) {
      const team = teams[cells[at]];
      if (team === 0) continue;
      // The field has a border of walls, so the rows above and below always exist.
      const upper = teams[cells[at - rowStride]] === team ? 0 : UPPER_RIM;
      const lower = teams[cells[at + rowStride]] === team ? 0 : LOWER_RIM;
      const shade = shades[team + (wounds[at] >> WOUND_SHIFT) * rims + upper + lower];
      const hidden = z > 0 && firstWalls[pixel] < z;
      pixels[pixel] = hidden ? layOver(pixels[pixel], shade, hiddenWeight) : shade;
    }
  }

  /** Most of a field is empty, or the unhurt inside of an army. Four such cells are dealt with at once. */
  function paintRow(field: Field, memory: DataView, pixels: Int32Array, y: number, z: number): void {
    const { wounds, rowStride } = field;
    const { byteOffset } = field.cells;
    const top = tables[0];
    let at = field.origin + z * field.layerStride + y * rowStride;
    let pixel = y * width;
    const end = at + width;
    for (; at + RUN <= end; at += RUN, pixel += RUN) {
      const run = memory.getInt32(byteOffset + at, true);
      if (run === Math.imul(run & 0xff, EACH_BYTE)) {
        const team = teams[run & 0xff];
        if (team === 0) continue;
        const isInside =
          memory.getInt32(byteOffset + at - rowStride, true) === run &&
          memory.getInt32(byteOffset + at + rowStride, true) === run;
        if (
          isInside &&
          z === 0 &&
          (wounds[at] | wounds[at + 1] | wounds[at + 2] | wounds[at + 3]) >> WOUND_SHIFT === 0
        ) {
          pixels[pixel] = pixels[pixel + 1] = pixels[pixel + 2] = pixels[pixel + 3] = top[team];
          continue;
        }
      }
      paintCells(field, pixels, RUN, at, pixel, z);
    }
    paintCells(field, pixels, end - at, at, pixel, z);
  }

  return (field, pixels) => {
    const { buffer } = field.cells;
    let memory = memories.get(buffer);
    if (!memory) memories.set(buffer, (memory = new DataView(buffer)));
    for (let z = depth - 1; z >= 0; z--) {
      for (let y = 0; y < height; y++) paintRow(field, memory, pixels, y, z);
    }
  };
}
