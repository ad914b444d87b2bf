// A room as the files that serve it see it.
import type { Clock } from "../../../base/clock.js";
import type { LockstepError } from "../../../base/errors.js";
import type { RoomPlan } from "../protocol/room-fields.js";
import type { RoomResult, SequencerEvent } from "../types.js";
import type { Hearing } from "./arbiter.js";
import type { Herald } from "./herald.js";
import type { Limits } from "./limits.js";
import type { Match } from "./match.js";
import type { Member } from "./member.js";
import type { Presence } from "./presence.js";
import type { Roster } from "./roster.js";
import type { Stage } from "./stage.js";

/** What a room needs from its sequencer. */
export interface RoomHost {
  readonly clock: Clock;
  readonly limits: Limits;
  readonly counts: { roundsSealed: number };
  storedBytes(): number;
  report(event: SequencerEvent): void;
  conclude(result: RoomResult): void;
  /** The room has closed. */
  remove(room: RoomParts): void;
}

/** What a room is, for all its life. */
export interface RoomIdentity {
  readonly name: string;
  /** The id of a user's game. */
  readonly game: string | undefined;
  readonly simulation: number;
  /** For a room that comes from another relay: its instance there, its match, and how often it has moved. */
  readonly from?: { readonly instance: string; readonly match: number; readonly moves: number };
  /** Whether it began from a seed with nobody in it, and so rests on no peer's word. */
  readonly fresh: boolean;
  /** If an arbiter plays it. */
  readonly hearing: Hearing | undefined;
}

/** The stage and the match are those of the moment, and change with a restart. */
export interface RoomParts {
  readonly name: string;
  readonly instance: string;
  readonly identity: RoomIdentity;
  readonly host: RoomHost;
  readonly roster: Roster;
  readonly herald: Herald;
  readonly presence: Presence;
  readonly stage: Stage;
  readonly match: Match;
  readonly closed: boolean;
  now(): number;
  /** Does what its timer should have done by now. */
  wake(now: number): void;
  sealDue(now: number): void;
  /** Lets the match move on, and tells everyone at once if it has. */
  settle(): void;
  /** Starts the next match. Everyone is welcomed anew, and loads it as on joining. */
  restart(plan: RoomPlan, by: string): void;
  /** A member's connection has ended. */
  part(member: Member, error?: LockstepError): void;
}
