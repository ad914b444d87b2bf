// Where a canvas is on its page, and how many pixels it should have there.

import type { Size, View } from "./camera.js";

/** A canvas of either kind. */
export type AnyCanvas = HTMLCanvasElement | OffscreenCanvas;

/** The part of the window that a canvas's pixels cover, in CSS pixels. */
export interface Box extends View {
  /** False for a canvas that is offscreen, hidden or in no document. Its box is then its own pixels. */
  readonly isShown: boolean;
}

/** Browsers refuse or blank a canvas with much longer sides. */
const MAX_SIDE = 8192;

/** A canvas that belongs to no page. */
export function createScratchCanvas(width: number, height: number): AnyCanvas {
  if (typeof document === "undefined") return new OffscreenCanvas(width, height);
  return Object.assign(document.createElement("canvas"), { width, height });
}

/** The width of the border and padding on one side of a canvas, before any transform. */
function insetOf(style: CSSStyleDeclaration, side: "Left" | "Right" | "Top" | "Bottom"): number {
  return parseFloat(style[`border${side}Width`]) + parseFloat(style[`padding${side}`]);
}

/** The part of a canvas inside its border and padding, however CSS has moved or scaled it. */
function contentBoxOf(canvas: HTMLCanvasElement, outer: DOMRect): Box {
  const style = getComputedStyle(canvas);
  const [scaleX, scaleY] = [outer.width / canvas.offsetWidth, outer.height / canvas.offsetHeight];
  const [before, above] = [insetOf(style, "Left"), insetOf(style, "Top")];
  return {
    left: outer.left + before * scaleX,
    top: outer.top + above * scaleY,
    width: outer.width - (before + insetOf(style, "Right")) * scaleX,
    height: outer.height - (above + insetOf(style, "Bottom")) * scaleY,
    isShown: true,
  };
}

/**
 * Returns the function that measures a canvas. Reading its style is slow beside the rest of a frame, so
 * `"quickly"` gives the last box again while the outer size is the same. Only its size is then of use.
 */
export function createGauge(canvas: AnyCanvas): (how?: "quickly") => Box {
  let last: { readonly outer: DOMRect; readonly box: Box } | undefined;
  return (how) => {
    if ("getBoundingClientRect" in canvas) {
      const outer = canvas.getBoundingClientRect();
      if (!how || last?.outer.width !== outer.width || last.outer.height !== outer.height) {
        last = { outer, box: contentBoxOf(canvas, outer) };
      }
      if (last.box.width > 0 && last.box.height > 0) return last.box;
    }
    return { left: 0, top: 0, width: canvas.width || 1, height: canvas.height || 1, isShown: false };
  };
}

/**
 * Returns the function that fits a canvas's pixels to its box, and the one that undoes what that needs.
 *
 * Where CSS leaves a canvas's size open, its pixels decide it, so that fitting them would enlarge it in every
 * frame. It therefore gets a natural size that stays: the one in its attributes, or else the map's.
 */
export function holdSize(
  canvas: AnyCanvas,
  map: Size,
): { fit(box: Box, ratio: number): void; release(): void } {
  if (!("style" in canvas)) return { fit() {}, release() {} };
  const { style } = canvas;
  const isSized = canvas.hasAttribute("width") || canvas.hasAttribute("height");
  const { width, height } = isSized
    ? canvas
    : Object.assign(canvas, { width: map.width, height: map.height });
  const { contain, containIntrinsicSize, aspectRatio } = style;
  let isHeld = false;

  /** Only a canvas in a document says whether a style sheet has given it a ratio. */
  function hold(element: HTMLCanvasElement): void {
    if (isHeld || !element.isConnected) return;
    isHeld = true;
    const canContain = CSS.supports("contain-intrinsic-size", "1px");
    if (getComputedStyle(element).aspectRatio.startsWith("auto")) {
      // With `auto` the ratio leaves out any border, but would yield to that of an uncontained canvas's pixels.
      style.aspectRatio = `${canContain ? "auto" : ""} ${width} / ${height}`;
    }
    if (canContain) Object.assign(style, { contain: "size", containIntrinsicSize: `${width}px ${height}px` });
  }

  return {
    fit(box, ratio) {
      if (!box.isShown) return;
      hold(canvas);
      const scale = Math.min(ratio, MAX_SIDE / box.width, MAX_SIDE / box.height);
      const across = Math.round(box.width * scale) || 1;
      const down = Math.round(box.height * scale) || 1;
      if (canvas.width === across && canvas.height === down) return;
      const [before, cssWidth] = [canvas.offsetWidth, getComputedStyle(canvas).width];
      Object.assign(canvas, { width: across, height: down });
      // A browser without containment has let the box follow.
      if (canvas.offsetWidth !== before) style.width = cssWidth;
    },
    release() {
      Object.assign(style, { contain, containIntrinsicSize, aspectRatio });
      Object.assign(canvas, { width, height });
      if (!isSized) for (const name of ["width", "height"]) canvas.removeAttribute(name);
    },
  };
}
