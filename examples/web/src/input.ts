import { wrapPoint, type Level, type Point } from "liquid-lockstep";
import { byId } from "./dom.js";

/** A held key takes the cursor across the map's longer side in this time. */
const CROSSING_MS = 2000;
const KEY_STEPS: Readonly<Record<string, Point>> = {
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  KeyW: { x: 0, y: -1 },
  KeyS: { x: 0, y: 1 },
  KeyA: { x: -1, y: 0 },
  KeyD: { x: 1, y: 0 },
};

type Trigger = "fire" | "fire2";
const KEY_TRIGGERS: Readonly<Record<string, Trigger>> = { Space: "fire", Enter: "fire2" };
const BUTTON_TRIGGERS: Readonly<Record<number, Trigger>> = { 0: "fire", 2: "fire2" };

/** What the player wants: a cell for the cursor, and perhaps a shot. */
export interface Order extends Point {
  readonly fire: boolean;
  readonly fire2: boolean;
}

/** Two orders that fall in one round, as one: the later place, and the shots of both. */
export function mergeOrders(earlier: Order | null, later: Order): Order {
  return earlier
    ? { ...later, fire: earlier.fire || later.fire, fire2: earlier.fire2 || later.fire2 }
    : later;
}

/** The mouse, touch and keys of one match. */
export interface Input {
  /** Where the player points, with fractions; null until the player has done so. */
  readonly aim: Point | null;
  /** Called each frame with the player's cursor. Returns an order if there is anything new. */
  poll(cursor: Point, elapsedMs: number): Order | null;
}

/** Listens until `signal` aborts. */
export function listenForInput(level: Level, signal: AbortSignal): Input {
  const stage = byId("stage");
  const held = new Set<string>();
  const pulled = new Set<Trigger>();
  let aim: Point | null = null;
  let sent: Point | null = null;

  function point({ clientX, clientY }: PointerEvent): void {
    const box = byId("board").getBoundingClientRect();
    const along = (part: number, cells: number): number => Math.min(cells - 1, Math.max(0, part * cells));
    aim = {
      x: along((clientX - box.left) / box.width, level.width),
      y: along((clientY - box.top) / box.height, level.height),
    };
  }

  function press(event: PointerEvent): void {
    point(event);
    // A finger only steers; it fires with the buttons.
    const onField = event.target instanceof HTMLCanvasElement;
    if (onField && event.pointerType === "mouse" && event.button in BUTTON_TRIGGERS)
      pulled.add(BUTTON_TRIGGERS[event.button]);
  }

  function keyDown(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.code in KEY_STEPS) held.add(event.code);
    else if (event.code in KEY_TRIGGERS && event.target === document.body)
      pulled.add(KEY_TRIGGERS[event.code]);
    else return;
    event.preventDefault();
  }

  stage.addEventListener("pointermove", point, { signal });
  stage.addEventListener("pointerdown", press, { signal });
  stage.addEventListener("contextmenu", (event) => event.preventDefault(), { signal });
  addEventListener("keydown", keyDown, { signal });
  addEventListener("keyup", (event) => held.delete(event.code), { signal });
  addEventListener("blur", () => held.clear(), { signal });
  for (const trigger of ["fire", "fire2"] as const) {
    byId(trigger).addEventListener("click", () => pulled.add(trigger), { signal });
  }

  return {
    get aim() {
      return aim;
    },
    poll(cursor, elapsedMs) {
      const stride = (Math.max(level.width, level.height) * elapsedMs) / CROSSING_MS;
      for (const key of held) {
        const { x, y } = aim ?? cursor;
        aim = wrapPoint(level, { x: x + KEY_STEPS[key].x * stride, y: y + KEY_STEPS[key].y * stride });
      }
      const cell = { x: Math.floor((aim ?? cursor).x), y: Math.floor((aim ?? cursor).y) };
      const moved = aim !== null && (cell.x !== sent?.x || cell.y !== sent.y);
      if (!moved && pulled.size === 0) return null;
      sent = cell;
      return { ...cell, fire: pulled.delete("fire"), fire2: pulled.delete("fire2") };
    },
  };
}
