import { LockstepError } from "../../base/errors.js";
import { checkInteger } from "../../base/integers.js";
import { checkOptionNames } from "../../base/options.js";
import { quote } from "../../base/text.js";
import { fieldOf } from "../kernel/internal.js";
import type { GameView } from "../kernel/types.js";
import { COLORS } from "../level/colors.js";
import type { Level } from "../level/level.js";
import type { Looks } from "../level/looks.js";
import { findFirstWalls, paintBackground } from "./background.js";
import { createCursorPainter } from "./cursors.js";
import { createFighterPainter } from "./fighters.js";
import { PALETTES, type Palette, type TeamColors } from "./palette.js";
import { FULL_WEIGHT, WHITE } from "./pixel.js";

const DEFAULT_HIDDEN_ALPHA = 0.45;

/** Options of {@link createRenderer}. */
export interface RendererOptions {
  /** Used in place of the map's own looks. `{}` gives the plain style. */
  readonly looks?: Looks;
  /** Default `"standard"`. The team colours of the looks win over it, unless it is `"colorblind"`. */
  readonly palette?: Palette;
  /** False leaves the cursors out, for a caller who draws its own. Default true. */
  readonly cursors?: boolean;
}

/** Draws the games of one level, one pixel a cell. It needs no closing. */
export interface Renderer {
  readonly width: number;
  readonly height: number;
  /** The colour of each team's healthy fighters, for scoreboards that match. */
  readonly teamColors: TeamColors;
  /**
   * Fills `pixels` with a frame: red, green, blue and alpha, row by row, as in an `ImageData`.
   *
   * @throws LockstepError `bad-argument` unless `pixels` has `width × height × 4` bytes, `wrong-level`
   * for a game on another level. The pixels are then unchanged.
   */
  draw(game: GameView, pixels: Uint8Array | Uint8ClampedArray): void;
  /**
   * Fills `pixels` with the empty map.
   *
   * @throws LockstepError `bad-argument` unless `pixels` has `width × height × 4` bytes.
   */
  drawMap(pixels: Uint8Array | Uint8ClampedArray): void;
}

const badArgument = (message: string): LockstepError => new LockstepError("bad-argument", message);

function checkLooks(looks: Looks): void {
  for (const name of ["texture", "cursor", "cursorColor"] as const) {
    const picture = looks[name];
    if (!picture) continue;
    const width = checkInteger(`looks.${name}.width`, picture.width, 1, Number.MAX_SAFE_INTEGER);
    const height = checkInteger(`looks.${name}.height`, picture.height, 1, Number.MAX_SAFE_INTEGER);
    if (picture.data?.length !== width * height * 4) {
      throw badArgument(`looks.${name}.data must have ${width * height * 4} bytes, four a pixel`);
    }
  }
  checkInteger("looks.floorColor", looks.floorColor ?? 0, 0, WHITE);
  checkInteger("looks.wallColor", looks.wallColor ?? 0, 0, WHITE);
  for (const color of COLORS)
    checkInteger(`looks.teamColors.${color}`, looks.teamColors?.[color] ?? 0, 0, WHITE);
  const alpha = looks.hiddenLayerAlpha ?? 0;
  if (!(alpha >= 0 && alpha <= 1))
    throw badArgument(`looks.hiddenLayerAlpha must be from 0 to 1, not ${quote(alpha)}`);
}

function pickColors(palette: Palette, looks: Looks): TeamColors {
  if (!Object.hasOwn(PALETTES, palette)) {
    throw badArgument(`unknown palette ${quote(palette)}; use one of ${Object.keys(PALETTES).join(", ")}`);
  }
  const own = palette === "colorblind" ? undefined : looks.teamColors;
  const entries = COLORS.map((color) => [color, own?.[color] ?? PALETTES[palette][color]]);
  return Object.freeze(Object.fromEntries(entries) as TeamColors);
}

/**
 * Prepares to draw a level, or a loaded map with its looks. All that does not move is painted here, once.
 *
 * @throws LockstepError `bad-argument` if `map` is no level, or for an unknown palette or malformed looks.
 */
export function createRenderer(
  map: Level & { readonly looks?: Looks },
  options: RendererOptions = {},
): Renderer {
  checkOptionNames(options, ["cursors", "looks", "palette"]);
  if (!map?.floor) throw badArgument(`a renderer needs a level or a loaded map, not ${quote(map)}`);
  const { width, height, checksum } = map;
  const { looks = map.looks ?? {}, palette = "standard", cursors = true } = options;
  checkLooks(looks);
  const teamColors = pickColors(palette, looks);
  const firstWalls = findFirstWalls(map);
  const background = paintBackground(map, looks, firstWalls);
  const hiddenWeight = Math.round((looks.hiddenLayerAlpha ?? DEFAULT_HIDDEN_ALPHA) * FULL_WEIGHT);
  const paintFighters = createFighterPainter(map, teamColors, firstWalls, hiddenWeight);
  const paintCursor = createCursorPainter(map, looks, teamColors);
  const views = new WeakMap<object, Int32Array>();

  /** The caller's bytes as words. Bytes that do not start on a word get a stand-in, to be copied over. */
  function wordsOf(pixels: Uint8Array | Uint8ClampedArray): Int32Array {
    if (!ArrayBuffer.isView(pixels) || pixels.byteLength !== background.byteLength) {
      const given = ArrayBuffer.isView(pixels) ? `${pixels.byteLength} bytes` : quote(pixels);
      throw badArgument(
        `a ${width}x${height} frame needs an array of ${background.byteLength} bytes, not ${given}`,
      );
    }
    let words = views.get(pixels);
    if (!words) {
      const { buffer, byteOffset } = pixels;
      words =
        byteOffset % 4 === 0 ? new Int32Array(buffer, byteOffset, background.length) : background.slice();
      views.set(pixels, words);
    }
    return words;
  }

  function paint(game: GameView | null, pixels: Uint8Array | Uint8ClampedArray): void {
    const words = wordsOf(pixels);
    words.set(background);
    if (game) paintFighters(fieldOf(game), words);
    if (game && cursors) for (const cursor of game.cursors()) paintCursor(cursor, words);
    if (words.buffer !== pixels.buffer) pixels.set(new Uint8Array(words.buffer));
  }

  return {
    width,
    height,
    teamColors,
    draw(game, pixels) {
      if (!game?.level) throw badArgument(`a frame needs a game, not ${quote(game)}`);
      if (game.level.checksum !== checksum) {
        throw new LockstepError(
          "wrong-level",
          `this renderer draws level ${checksum}, not ${game.level.checksum}`,
        );
      }
      paint(game, pixels);
    },
    drawMap: (pixels) => paint(null, pixels),
  };
}
