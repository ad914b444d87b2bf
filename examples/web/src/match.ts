import type { GameEvent, GameView, Level, Looks } from "liquid-lockstep";
import type { Pilot } from "liquid-lockstep/pilot";
import type { Order } from "./input.js";

/** Where a match is played. */
export interface Setting {
  readonly title: string;
  readonly level: Level;
  readonly looks: Looks;
}

/** The figures of the Lockstep panel. `checksum` is that of `round`, as all peers know it. */
export interface Figures {
  readonly round: number;
  readonly checksum: string;
  readonly rollbacks: string;
  readonly msPerRound: number;
  readonly engine: string;
  readonly ping?: number;
}

/** The controls of a replay. */
export interface Timeline {
  readonly firstRound: number;
  readonly lastRound: number;
  pace: number;
  seek(round: number): void;
}

/** What the play screen needs from a game against bots, a room or a replay. */
export interface Match {
  readonly setting: Setting;
  readonly subtitle: string;
  /** The id of the player's cursor, unless the player only watches. */
  readonly cursorId?: string;
  /** Absent if the match cannot be paused. */
  paused?: boolean;
  /** Something to show across the field, such as a lost connection. */
  readonly notice?: string;
  /** The link with which others join. */
  readonly link?: string;
  readonly timeline?: Timeline;
  /** Called once a frame with the player's order, if any. Returns the game to draw. */
  frame(order: Order | null, elapsedMs: number): GameView;
  /** The events since the last call. */
  takeEvents(): GameEvent[];
  figures(): Figures;
  /** The replay of the match so far. */
  record(): Promise<Uint8Array>;
  close(): void;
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

/** Collects a pilot's events as soon as they are predicted, and each only once. Returns what takes them. */
export function collectEvents(pilot: Pilot): () => GameEvent[] {
  const events: GameEvent[] = [];
  pilot.on("predicted", (event) => events.push(event));
  pilot.on("confirmed", (event, { predicted }) => predicted || events.push(event));
  return () => events.splice(0);
}
