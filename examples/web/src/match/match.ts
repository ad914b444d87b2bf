// What the play screen needs from a game against bots, a room or a replay.
import type { Color, GameEvent, GameView, Point } from "liquid-lockstep";
import type { Pilot } from "liquid-lockstep/pilot";
import type { Setting } from "../maps/catalog.js";

/** What a player wants: a cell for the cursor, and perhaps a shot. */
export interface Order extends Point {
  readonly cursor: string;
  readonly fire: boolean;
  readonly fire2: boolean;
}

/** The figures of the Lockstep panel. `checksum` is that of `round`, as all peers know it. */
export interface Figures {
  readonly round: number;
  readonly checksum: string;
  readonly rollbacks: string;
  readonly msPerRound: number;
  readonly engine: string;
}

/** The controls of a replay. */
export interface Timeline {
  readonly firstRound: number;
  readonly lastRound: number;
  pace: number;
  seek(round: number): void;
}

/** Why a match stands still. */
export interface Halt {
  /** `won` and `lost` are as this screen sees it; a draw, or an end that it only watched, is `over`. */
  readonly kind: "paused" | "won" | "lost" | "over" | "disconnected";
  readonly title: string;
  readonly note: string;
}

/** What can be done with a match now. Each is absent while it cannot. */
export interface Deeds {
  readonly pause?: () => unknown;
  readonly resume?: () => unknown;
  readonly again?: { readonly label: string; run(): unknown };
  readonly lobby?: () => unknown;
}

export interface Match {
  readonly setting: Setting;
  readonly subtitle: string;
  /** The cursors of the players at this screen, the first player's first. */
  readonly cursors: readonly string[];
  /** The count that is due before the start: 3, 2, 1, and from then on 0. */
  readonly countdown: number;
  /** The colours that the players at this screen have, or in the countdown will have. */
  readonly colors: readonly Color[];
  readonly halt?: Halt;
  /** Something that the player must know, such as that the line is down. */
  readonly warning?: string;
  readonly deeds: Deeds;
  readonly timeline?: Timeline;
  /** A panel of the match's own, to go beside the field. */
  readonly panel?: HTMLElement;
  /** Who plays a team, or its colour. */
  nameOf(color: Color): string;
  /** Called once a frame with the players' orders. Returns the game to draw. */
  frame(orders: readonly Order[], elapsedMs: number): GameView;
  /** The events since the last call. */
  takeEvents(): GameEvent[];
  figures(): Figures;
  /** The replay of the match so far. */
  record(): Promise<Uint8Array>;
}

/** The figures of a pilot. They come from the reference: a draft's checksum is only a guess. */
export function pilotFigures(pilot: Pilot): Figures {
  const { rollbacks, rollbackDepth, msPerRound, referenceRound } = pilot.status();
  const { round = referenceRound, checksum = "" } = pilot.checksumsAt() ?? {};
  return {
    round,
    checksum,
    rollbacks: rollbacks === 0 ? "0" : `${rollbacks}, up to ${rollbackDepth.max} deep`,
    msPerRound: msPerRound.reference,
    engine: `${pilot.draft().backend}, ${pilot.threads ? "Web Workers" : "this thread"}`,
  };
}

/** The end of a game that is over by its own rules. */
export function endOf({ winner, roundsLeft }: GameView, match: Pick<Match, "colors" | "nameOf">): Halt {
  const note = roundsLeft === 0 ? "The time is up." : "Only one team is left.";
  if (winner === null) return { kind: "over", title: "A draw", note: "Nobody came out ahead." };
  const kind = match.colors.length === 0 ? "over" : match.colors.includes(winner) ? "won" : "lost";
  const isOnlyPlayer = kind === "won" && match.colors.length === 1;
  return { kind, title: isOnlyPlayer ? "You win!" : `${match.nameOf(winner)} wins`, note };
}
