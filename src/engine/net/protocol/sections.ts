// Protocol 1 compares Liquid War's state in five parts, and names them on the wire. So the sequencer needs
// their names, though it has nothing else of the game.

/** The parts of a state, each with a checksum of its own. */
export const SECTIONS = ["header", "teams", "cells", "wounds", "gradients"] as const;

/** A part of a state. */
export type Section = (typeof SECTIONS)[number];

/** A digest has this many hex digits of each section's checksum. */
export const SECTION_DIGITS = 4;
/** The length of a digest on the wire. */
export const DIGEST_BYTES = (SECTIONS.length * SECTION_DIGITS) / 2;

/** The sections in which two digests differ. */
export function differingSections(a: string, b: string): Section[] {
  const part = (digest: string, index: number): string =>
    digest.slice(index * SECTION_DIGITS, (index + 1) * SECTION_DIGITS);
  return SECTIONS.filter((_, index) => part(a, index) !== part(b, index));
}
