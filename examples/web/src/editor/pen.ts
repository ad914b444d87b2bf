// Turns the mouse, a finger or the keys into strokes on the editor's canvas.
import type { Point } from "liquid-lockstep";
import { byId } from "../page/dom.js";
import { HEIGHT, WIDTH } from "./sketch.js";

const KEY_STRIDE = 4;
const KEY_STEPS: Readonly<Record<string, Point>> = {
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
};

export interface PenListener {
  begin(): void;
  /** `erases` with the right button. */
  draw(from: Point, to: Point, erases: boolean): void;
  end(): void;
}

/** With the keys, the arrows move the pen and Space holds it down. */
export function listenForPen(canvas: HTMLCanvasElement, listener: PenListener): void {
  let at: Point = { x: WIDTH / 2, y: HEIGHT / 2 };
  let down: { readonly erases: boolean } | undefined;

  function moveTo({ x, y }: Point): void {
    const from = at;
    at = { x: Math.max(0, Math.min(WIDTH - 1, x)), y: Math.max(0, Math.min(HEIGHT - 1, y)) };
    Object.assign(byId("nib").style, {
      left: `${(100 * (at.x + 0.5)) / WIDTH}%`,
      top: `${(100 * (at.y + 0.5)) / HEIGHT}%`,
    });
    if (down) listener.draw(from, at, down.erases);
  }

  function point({ offsetX, offsetY, isPrimary }: PointerEvent): void {
    const [x, y] = [(offsetX * WIDTH) / canvas.clientWidth, (offsetY * HEIGHT) / canvas.clientHeight];
    if (isPrimary) moveTo({ x: Math.floor(x), y: Math.floor(y) });
  }

  function press(erases: boolean): void {
    if (down) return;
    down = { erases };
    listener.begin();
    moveTo(at);
  }

  function lift(): void {
    if (down) listener.end();
    down = undefined;
  }

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    point(event);
    press(event.button === 2);
  };
  canvas.onpointermove = point;
  canvas.onpointerup = canvas.onpointercancel = canvas.onblur = lift;
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.onkeyup = ({ code }) => (code === "Space" ? lift() : undefined);
  canvas.onkeydown = (event) => {
    const step = KEY_STEPS[event.code];
    if (step) moveTo({ x: at.x + step.x * KEY_STRIDE, y: at.y + step.y * KEY_STRIDE });
    else if (event.code === "Space") press(false);
    else return;
    event.preventDefault();
  };
}
