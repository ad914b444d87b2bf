// Turns all devices into orders for the cursors of the one or two players at this screen.
import { wrapPoint, type Cursor, type Level, type Point } from "liquid-lockstep";
import type { Order } from "../match/match.js";
import type { Board } from "../play/board.js";
import type { Pad } from "./gamepads.js";
import { createHand, type Hand } from "./hand.js";
import { listenForKeys } from "./keys.js";
import { listenForPointers } from "./pointers.js";

/** A held key takes the cursor across the map's longer side in this time. */
const CROSSING_MS = 2000;

export interface Steering {
  /** One for each player. Someone who only watches has one too, which moves the camera. */
  readonly hands: readonly Hand[];
  /** Called each frame with the players' cursors. Returns an order for each that has anything new. */
  poll(cursors: readonly (Cursor | undefined)[], pads: readonly Pad[], elapsedMs: number): Order[];
}

/** Listens until `signal` aborts. */
export function listenForSteering(
  level: Level,
  players: number,
  board: Board,
  signal: AbortSignal,
): Steering {
  const hands = Array.from({ length: Math.max(1, players) }, createHand);
  const keyPush = listenForKeys(hands, signal);
  const sent = new Map<string, Point>();
  listenForPointers(hands, board, signal);

  /** A lone pad goes to the second player, since the first has the mouse. */
  function padsOf(player: number, pads: readonly Pad[]): readonly Pad[] {
    return hands.length === 1 ? pads : pads.filter((_, index) => (pads.length === 1 ? 1 : index) === player);
  }

  function move(hand: Hand, from: Point, pushes: Point[], elapsedMs: number): void {
    const push = pushes.find(({ x, y }) => x !== 0 || y !== 0);
    if (push) {
      const { x, y } = board.onMap(push);
      const stride = (Math.max(level.width, level.height) * elapsedMs) / CROSSING_MS;
      hand.aim = wrapPoint(level, { x: from.x + x * stride, y: from.y + y * stride });
      hand.pointer = null;
    } else if (hand.pointer) hand.aim = board.cellAt(hand.pointer);
  }

  function orderOf({ aim, pulled }: Hand, cursor: Cursor | undefined): Order[] {
    const [fire, fire2] = [pulled.delete("fire"), pulled.delete("fire2")];
    if (!cursor || !aim) return [];
    const cell = { x: Math.floor(aim.x), y: Math.floor(aim.y) };
    const last = sent.get(cursor.id) ?? cursor;
    if (cell.x === last.x && cell.y === last.y && !fire && !fire2) return [];
    sent.set(cursor.id, cell);
    return [{ cursor: cursor.id, ...cell, fire, fire2 }];
  }

  return {
    hands,
    poll: (cursors, allPads, elapsedMs) =>
      hands.flatMap((hand, player) => {
        const pads = padsOf(player, allPads);
        const cursor = cursors[player];
        if (pads.some(({ pressed }) => pressed.has("a"))) hand.pulled.add("fire");
        if (pads.some(({ pressed }) => pressed.has("b"))) hand.pulled.add("fire2");
        if (cursor) hand.aim ??= { x: cursor.x, y: cursor.y };
        const from = hand.aim ?? { x: level.width / 2, y: level.height / 2 };
        move(hand, from, [keyPush(player), ...pads.map(({ push }) => push)], elapsedMs);
        return orderOf(hand, cursor);
      }),
  };
}
