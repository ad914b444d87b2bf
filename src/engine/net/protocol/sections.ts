// Protocol 1 compares Liquid War's state in five parts, and names them on the wire. So the sequencer needs
// their names, though it has nothing else of the game.
import type { Reader } from "./bytes.js";

/** The parts of a state, each with a checksum of its own. */
export const SECTIONS = ["header", "teams", "cells", "wounds", "gradients"] as const;

/** A part of a state. */
export type Section = (typeof SECTIONS)[number];

/** A digest has this many hex digits of each section's checksum. */
export const SECTION_DIGITS = 4;
/** The length of a digest on the wire. */
export const DIGEST_BYTES = (SECTIONS.length * SECTION_DIGITS) / 2;

const word = (reader: Reader): number => (reader.byte() << 8) | reader.byte();

/** Reads a digest as text with a character for each part, which is the least that thousands a room can take. */
export function readDigest(reader: Reader, opaque: boolean): string {
  if (opaque) return String.fromCharCode(word(reader));
  return String.fromCharCode(word(reader), word(reader), word(reader), word(reader), word(reader));
}

/** The sections in which two such digests differ. */
export function differingSections(a: string, b: string): Section[] {
  return SECTIONS.filter((_, index) => a[index] !== b[index]);
}
