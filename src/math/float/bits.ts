// Reads the upper word of a double: its sign, its exponent and the first 20 bits of its fraction.

/** Where the exponent starts in that word. */
export const EXPONENT_SHIFT = 20;

const view = new DataView(new ArrayBuffer(8));

export function upperWord(x: number): number {
  view.setFloat64(0, x, true);
  return view.getInt32(4, true);
}
