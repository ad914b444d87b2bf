import type { Color } from "../level/colors.js";
import type { Command } from "./commands.js";
import type { Weapon } from "./weapon-names.js";

/** Why a well-formed command could not apply. */
export type RefusalReason =
  | "game-over"
  | "node-exists"
  | "unknown-node"
  | "too-many-nodes"
  | "cursor-exists"
  | "unknown-cursor"
  | "not-your-cursor"
  | "too-many-cursors"
  | "too-many-teams"
  | "no-free-color"
  | "no-room";

/** Something that happened in a round, as plain data. `round` is the game's round before it advanced. */
export type GameEvent = { readonly round: number } & (
  | {
      /** A cursor was added. `color` is the one it got, which may not be the one it asked for. */
      readonly type: "joined";
      readonly node: string;
      readonly cursor: string;
      readonly color: Color;
    }
  | {
      /** A cursor was removed. A team goes with its last cursor. */
      readonly type: "left";
      readonly node: string;
      readonly cursor: string;
      readonly color: Color;
    }
  | {
      /** A team lost its last fighter. */
      readonly type: "eliminated";
      readonly color: Color;
    }
  | {
      /** An eliminated team came back with a new army. */
      readonly type: "respawned";
      readonly color: Color;
    }
  | {
      /** A team fired. `charge` is the percentage it spent. */
      readonly type: "fired";
      readonly color: Color;
      readonly weapon: Weapon;
      readonly charge: number;
    }
  | {
      /** A command changed nothing, on every peer alike. */
      readonly type: "refused";
      readonly command: Command;
      readonly reason: RefusalReason;
      readonly message: string;
    }
  | {
      /** The game ended. `winner` is null for a draw. */
      readonly type: "over";
      readonly reason: "time" | "last-team";
      readonly winner: Color | null;
    }
);
