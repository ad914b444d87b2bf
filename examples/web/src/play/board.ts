// The field: the library's display, and its camera.
import type { Cursor, GameView, Point } from "liquid-lockstep";
import { createDisplay, type ClientPoint, type TeamColors } from "liquid-lockstep/render";
import type { Setting } from "../maps/catalog.js";
import { currentPalette } from "../page/choices.js";
import { byId } from "../page/dom.js";
import { noteWebglFrame, wantedBackend } from "./graphics.js";
import { createLens, PIXEL_RATIO } from "./lens.js";

const MAX_ZOOM = 6;
/** Zoomed in, the camera follows an aim that is within this part of the view from an edge, in about this time. */
const MARGIN = 0.2;
const FOLLOW_MS = 150;

export interface Board {
  readonly colors: TeamColors;
  readonly backend: string;
  draw(game: GameView, cursors: readonly Cursor[], elapsedMs: number): void;
  cellAt(pointer: ClientPoint): Point;
  /** Where a cell is, in CSS pixels from the board's corner. */
  placeOf(cell: Point): Point;
  /** A direction on the screen, as one on the map. */
  onMap(direction: Point): Point;
  /** Zooms round a pointer, or else round what is being followed. */
  zoomBy(factor: number, pointer?: ClientPoint): void;
  follow(cell: Point, elapsedMs: number): void;
}

/** Lasts until `signal` aborts. */
export function createBoard({ level, looks }: Setting, signal: AbortSignal): Board {
  const middle = { x: (level.width - 1) / 2, y: (level.height - 1) / 2 };
  let followed: Point = middle;

  // A canvas keeps its first kind of context, so a change of settings takes a new one.
  function open() {
    const [backend, palette] = [wantedBackend(), currentPalette()];
    const lens = createLens(byId("board"), level);
    const display = createDisplay(lens.canvas, level, { looks, backend, palette, pixelRatio: PIXEL_RATIO });
    return { lens, display, isStale: () => backend !== wantedBackend() || palette !== currentPalette() };
  }

  let { lens, display, isStale } = open();
  signal.addEventListener("abort", () => display.close());

  return {
    get colors() {
      return display.teamColors;
    },
    get backend() {
      return display.backend;
    },
    draw(game, cursors, elapsedMs) {
      if (isStale()) {
        const { camera } = display;
        display.close();
        ({ lens, display, isStale } = open());
        display.setCamera(camera);
      }
      lens.fit();
      display.draw(game, { cursors });
      if (display.backend === "webgl2") noteWebglFrame(elapsedMs);
    },
    cellAt: (pointer) => display.cellAt(lens.fromWindow(pointer)),
    placeOf: (cell) => lens.toBox(display.clientPointOf(cell)),
    onMap: (direction) => lens.turn(direction),
    zoomBy(factor, pointer) {
      const round = pointer ? lens.fromWindow(pointer) : display.clientPointOf(followed);
      display.zoomBy(Math.min(factor, MAX_ZOOM / display.camera.zoom), round);
      if (display.camera.zoom === 1) display.setCamera(middle);
    },
    follow(cell, elapsedMs) {
      followed = cell;
      if (display.camera.zoom === 1) return;
      const { clientX, clientY } = display.clientPointOf(cell);
      const pull = (at: number, size: number): number =>
        (Math.max(MARGIN * size, Math.min((1 - MARGIN) * size, at)) - at) *
        (1 - Math.exp(-elapsedMs / FOLLOW_MS));
      display.panBy(pull(clientX, lens.canvas.width), pull(clientY, lens.canvas.height));
    },
  };
}
