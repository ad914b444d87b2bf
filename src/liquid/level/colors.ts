/** The ten team colours. A colour's position here is its number in the state. */
export const COLORS = [
  "red",
  "green",
  "blue",
  "yellow",
  "cyan",
  "magenta",
  "orange",
  "lightblue",
  "purple",
  "pink",
] as const;

/** A team's colour, which is also its name. */
export type Color = (typeof COLORS)[number];
