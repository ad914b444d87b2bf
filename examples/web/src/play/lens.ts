// The field's canvas. On an upright screen it turns a wide map by a quarter, so that the map fills the screen.
import type { Level, Point } from "liquid-lockstep";
import type { ClientPoint } from "liquid-lockstep/render";
import { create } from "../page/dom.js";

/** Finer pixels than this cannot be seen, and cost a phone its battery. */
export const PIXEL_RATIO = Math.min(devicePixelRatio, 2);
/** The map is turned only if that enlarges it by this much. */
const WORTH_TURNING = 1.15;

/**
 * A display cannot follow a pointer through a CSS rotation, but it takes an offscreen canvas, and points in
 * that canvas's pixels. So the lens gives it one, and converts. Points "in the box" are in CSS pixels.
 */
export interface Lens {
  readonly canvas: OffscreenCanvas;
  /** Follows the box's size. Call it before drawing. */
  fit(): void;
  fromWindow(pointer: ClientPoint): ClientPoint;
  toBox(pixel: ClientPoint): Point;
  /** A direction on the screen, as one on the canvas. */
  turn(direction: Point): Point;
}

/** Puts a new canvas in `box`, in place of any other. */
export function createLens(box: HTMLElement, level: Level): Lens {
  const element = create("canvas", { id: "field", role: "img", ariaLabel: "The battlefield" });
  const canvas = element.transferControlToOffscreen();
  let [width, height, isTurned] = [0, 0, false];
  box.replaceChildren(element);

  function fit(): void {
    if (box.clientWidth === width && box.clientHeight === height) return;
    [width, height] = [box.clientWidth, box.clientHeight];
    const scale = (across: number, down: number): number =>
      Math.min(across / level.width, down / level.height);
    isTurned = height > width && scale(height, width) > WORTH_TURNING * scale(width, height);
    const [across, down] = isTurned ? [height, width] : [width, height];
    element.className = isTurned ? "turned" : "";
    Object.assign(element.style, { width: `${across}px`, height: `${down}px` });
    canvas.width = Math.round(across * PIXEL_RATIO) || 1;
    canvas.height = Math.round(down * PIXEL_RATIO) || 1;
  }

  fit();
  return {
    canvas,
    fit,
    fromWindow({ clientX, clientY }) {
      const { left, top } = box.getBoundingClientRect();
      const [x, y] = isTurned ? [clientY - top, left + width - clientX] : [clientX - left, clientY - top];
      return { clientX: x * PIXEL_RATIO, clientY: y * PIXEL_RATIO };
    },
    toBox({ clientX, clientY }) {
      const [x, y] = [clientX / PIXEL_RATIO, clientY / PIXEL_RATIO];
      return isTurned ? { x: width - y, y: x } : { x, y };
    },
    turn: ({ x, y }) => (isTurned ? { x: y, y: -x } : { x, y }),
  };
}
