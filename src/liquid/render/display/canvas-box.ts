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

function contentBoxOf(canvas: HTMLCanvasElement): Box {
  const { left, top, width, height } = canvas.getBoundingClientRect();
  const { offsetWidth, offsetHeight } = canvas;
  const style = getComputedStyle(canvas);
  // Most canvases have neither, and each look at a style takes a while.
  if (offsetWidth === canvas.clientWidth && offsetHeight === canvas.clientHeight && style.padding === "0px") {
    return { left, top, width, height, isShown: true };
  }
  const [scaleX, scaleY] = [width / offsetWidth, height / offsetHeight];
  const [before, above] = [insetOf(style, "Left"), insetOf(style, "Top")];
  return {
    left: left + before * scaleX,
    top: top + above * scaleY,
    width: width - (before + insetOf(style, "Right")) * scaleX,
    height: height - (above + insetOf(style, "Bottom")) * scaleY,
    isShown: true,
  };
}

/** Measures a canvas inside its border and padding, however CSS has moved or scaled it. */
export function boxOf(canvas: AnyCanvas): Box {
  const box = "offsetWidth" in canvas ? contentBoxOf(canvas) : undefined;
  if (box && box.width > 0 && box.height > 0) return box;
  return { left: 0, top: 0, width: canvas.width || 1, height: canvas.height || 1, isShown: false };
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
    if (getComputedStyle(element).aspectRatio.startsWith("auto")) style.aspectRatio = `${width} / ${height}`;
    if (!CSS.supports("contain-intrinsic-size", "1px")) return;
    Object.assign(style, { contain: "size", containIntrinsicSize: `${width}px ${height}px` });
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
