// What floats over the field: gliding cursors, their players' names, and shock waves.
import type { Color, Cursor, Point } from "liquid-lockstep";
import type { Match } from "../match/match.js";
import { playerOf } from "../match/seats.js";
import { byId, create, tint } from "../page/dom.js";
import type { Board } from "./board.js";

/** Other cursors glide to their cells in about this time, which hides that they move in steps. */
const GLIDE_MS = 70;
/** With less room than this below its cursor, a name goes above it. */
const LABEL_PIXELS = 36;

export interface Marks {
  /** Returns the cursors as they are to be drawn. The players' own are at their aims, ahead of the game. */
  move(cursors: readonly Cursor[], aims: readonly (Point | null)[], elapsedMs: number): Cursor[];
  /** Sends a ring out from a team's cursor. */
  wave(color: Color): void;
}

export function createMarks(match: Match, board: Board): Marks {
  const { width, height } = match.setting.level;
  const marks = new Map<string, { cursor: Cursor; readonly element: HTMLElement }>();
  byId("marks").replaceChildren();

  function labelOf({ id, color }: Cursor): string {
    if (match.cursors.length === 1 && match.cursors[0] === id) return "You";
    return playerOf(id) < 0 ? "" : match.nameOf(color);
  }

  function add(cursor: Cursor) {
    const element = byId("marks").appendChild(create("div", {}, create("span", {}, labelOf(cursor))));
    const mark = { cursor, element };
    marks.set(cursor.id, mark);
    return mark;
  }

  /** A step across an edge that wraps is a jump. */
  function glide(from: Point, to: Point, elapsedMs: number): Point {
    if (Math.abs(to.x - from.x) > width / 2 || Math.abs(to.y - from.y) > height / 2) return to;
    const part = 1 - Math.exp(-elapsedMs / GLIDE_MS);
    return { x: from.x + (to.x - from.x) * part, y: from.y + (to.y - from.y) * part };
  }

  return {
    move(cursors, aims, elapsedMs) {
      for (const [id, { element }] of marks) {
        if (!cursors.some((cursor) => cursor.id === id) && marks.delete(id)) element.remove();
      }
      const lowest = byId("marks").clientHeight - LABEL_PIXELS;
      const isOwn = ({ id }: Cursor): number => Number(match.cursors.includes(id));
      const ownLast = [...cursors].sort((a, b) => isOwn(a) - isOwn(b));
      return ownLast.map((cursor) => {
        const mark = marks.get(cursor.id) ?? add(cursor);
        mark.cursor = {
          ...cursor,
          ...(aims[match.cursors.indexOf(cursor.id)] ?? glide(mark.cursor, cursor, elapsedMs)),
        };
        const { x, y } = board.placeOf(mark.cursor);
        tint(mark.element, board.colors[cursor.color]).style.translate = `${x}px ${y}px`;
        mark.element.classList.toggle("low", y > lowest);
        return mark.cursor;
      });
    },
    wave(color) {
      for (const { cursor, element } of marks.values()) {
        if (cursor.color !== color) continue;
        const ring = element.appendChild(create("i", { onanimationend: () => ring.remove() }));
      }
    },
  };
}
