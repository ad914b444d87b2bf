import type { Color } from "./colors.js";

/** The built-in bots. */
export const BOT_KINDS = ["random", "idiot", "follow", "brute"] as const;

/** The name of a built-in bot. */
export type BotKind = (typeof BOT_KINDS)[number];

/** Who a map wants to play on it. None of it enters a checksum. */
export interface Lineup {
  /** The colours of the four human players. */
  readonly players: readonly Color[];
  /** Nine bots, of which the first {@link botCount} play unless the caller asks for another number. */
  readonly bots: readonly { readonly kind: BotKind; readonly color: Color }[];
  readonly botCount: number;
  /** From 0 to 200; 100 is usual. */
  readonly botIq: number;
  /** How fast bots move their cursors; 1 is usual. */
  readonly botSpeed: number;
}

/** The lineup of a map without `teams.xml`. */
export const DEFAULT_LINEUP: Lineup = {
  players: ["red", "green", "blue", "yellow"],
  bots: [
    { kind: "follow", color: "green" },
    { kind: "idiot", color: "blue" },
    { kind: "follow", color: "yellow" },
    { kind: "random", color: "cyan" },
    { kind: "follow", color: "magenta" },
    { kind: "idiot", color: "orange" },
    { kind: "follow", color: "lightblue" },
    { kind: "random", color: "purple" },
    { kind: "idiot", color: "pink" },
  ],
  botCount: 2,
  botIq: 100,
  botSpeed: 1,
};
