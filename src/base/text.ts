// Users' text in messages, and characters beyond ASCII.
import { closest, distance } from "fastest-levenshtein";

const QUOTED_LENGTH = 60;
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu;

/**
 * Characters beyond ASCII, by number. A minifier writes an escape in a string out as the character, which a
 * page in another encoding then garbles.
 */
export function characters(...codePoints: number[]): string {
  return codePoints.map((point) => String.fromCodePoint(point)).join("");
}

/** Marks text that was cut short. */
export const ELLIPSIS = /* @__PURE__ */ characters(0x2026);

/** Escapes control and text-direction characters, so that a stranger's text cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** A user's value as it appears in a message: printable, short, and in quotes if it is text. */
export function quote(value: unknown): string {
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "an array" : "an object";
  const text = String(value);
  const shown = printable(text.length > QUOTED_LENGTH ? text.slice(0, QUOTED_LENGTH) + ELLIPSIS : text);
  return typeof value === "string" ? `"${shown}"` : shown;
}

/** `; did you mean "x"?` for the choice nearest to a mistyped word, or nothing if none is near. */
export function suggestion(word: string, choices: readonly string[]): string {
  if (choices.length === 0) return "";
  const typed = word.slice(0, QUOTED_LENGTH).toLowerCase();
  const best = closest(typed, choices);
  return distance(typed, best) <= Math.max(2, best.length / 2) ? `; did you mean ${quote(best)}?` : "";
}
