// The mouse and fingers on the field: they steer, fire and zoom.
import type { ClientPoint } from "liquid-lockstep/render";
import { byId } from "../page/dom.js";
import type { Board } from "../play/board.js";
import type { Hand, Trigger } from "./hand.js";

const BUTTON_TRIGGERS: Readonly<Record<number, Trigger>> = { 0: "fire", 2: "fire2" };
/** The wheel doubles the zoom in this many pixels, and one event counts for at most a third of it. */
const WHEEL_PIXELS = 360;

const distance = (a: ClientPoint, b: ClientPoint): number =>
  Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);

/** The mouse is the first player's. A lone player's two fingers zoom; of two players, a finger takes the nearer. */
export function listenForPointers(hands: readonly Hand[], board: Board, signal: AbortSignal): void {
  const field = byId("board");
  const fingers = new Map<number, { readonly hand: Hand; at: ClientPoint }>();

  function nearestHand(event: PointerEvent): Hand {
    const { x, y } = board.cellAt(event);
    const away = ({ aim }: Hand): number => (aim ? Math.hypot(aim.x - x, aim.y - y) : Infinity);
    return hands.reduce((best, hand) => (away(hand) < away(best) ? hand : best));
  }

  function move(event: PointerEvent): void {
    if (event.pointerType === "mouse") return void (hands[0].pointer = event);
    const finger = fingers.get(event.pointerId);
    if (!finger) return;
    const other = [...fingers.values()].find((other) => other !== finger && other.hand === finger.hand);
    if (other) board.zoomBy((distance(event, other.at) + 1) / (distance(finger.at, other.at) + 1), other.at);
    finger.at = event;
    finger.hand.pointer = other ? null : event;
  }

  function press(event: PointerEvent): void {
    if (event.pointerType !== "mouse") fingers.set(event.pointerId, { hand: nearestHand(event), at: event });
    else if (event.button in BUTTON_TRIGGERS) hands[0].pulled.add(BUTTON_TRIGGERS[event.button]);
    move(event);
  }

  /** The aim stays where the pointer left the field. */
  function leave(event: PointerEvent): void {
    const hand = fingers.get(event.pointerId)?.hand ?? hands[0];
    fingers.delete(event.pointerId);
    if (hand.pointer) hand.aim = board.cellAt(hand.pointer);
    hand.pointer = null;
  }

  function wheel(event: WheelEvent): void {
    event.preventDefault();
    board.zoomBy(2 ** Math.max(-1 / 3, Math.min(1 / 3, -event.deltaY / WHEEL_PIXELS)), event);
  }

  field.addEventListener("pointerdown", press, { signal });
  field.addEventListener("pointermove", move, { signal });
  field.addEventListener("pointerleave", leave, { signal });
  field.addEventListener("wheel", wheel, { signal, passive: false });
  field.addEventListener("contextmenu", (event) => event.preventDefault(), { signal });
}
