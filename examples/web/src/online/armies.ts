// This peer's cursors in one match of a room: its players', and perhaps the bots'.
import { createBot, type Bot, type Lineup } from "liquid-lockstep";
import type { Session } from "liquid-lockstep/net";
import { botOf, colorOf, playerOf } from "../match/seats.js";
import { peerOf, seatsIn, wishesOf } from "./roster.js";

/** Armies are given out only this early, so nobody can swap a losing one for a new one by coming back. */
const ENLISTING_SECONDS = 10;

export interface Armies {
  /** The cursors of the players at this screen. */
  readonly cursors: readonly string[];
  /** Call it when the room has changed. */
  follow(): void;
}

export function createArmies(session: Session, lineup: Lineup | undefined, signal: AbortSignal): Armies {
  const { node, pilot } = session;
  let cursors: string[] | undefined;
  let bots: Bot[] = [];
  let hasEnlisted = false;

  const planned = () => seatsIn(session, lineup).filter((seat) => seat.node === node);

  /** After a reload the session has found its cursors again, and none is added. */
  function enlist(): void {
    const { round, roundsPerSecond } = session.room;
    hasEnlisted = true;
    if (session.cursors().length === 0 && round < ENLISTING_SECONDS * roundsPerSecond) {
      session.send(planned().map(({ cursor, color }) => ({ type: "add", cursor, color })));
    }
    const { kind } = wishesOf(peerOf(session, node));
    bots = session
      .cursors()
      .filter((cursor) => playerOf(cursor) < 0)
      .map((cursor) => {
        const { kind: chosen, iq, speed } = botOf(colorOf(cursor), { kind, lineup });
        return createBot(chosen === "brute" ? "follow" : chosen, {
          node,
          cursor,
          iq,
          speed,
          seed: session.room.name,
        });
      });
  }

  const stopBots = pilot.on("draft", () => {
    if (bots.length === 0 || session.state !== "playing" || session.match.phase !== "playing") return;
    session.send(bots.flatMap((bot) => bot.act(pilot.draft())));
  });
  signal.addEventListener("abort", stopBots);

  return {
    get cursors() {
      return cursors?.filter((cursor) => playerOf(cursor) >= 0) ?? [];
    },
    follow() {
      const { phase } = session.match;
      if (session.role !== "player") return void ([cursors, bots] = [[], []]);
      if (phase === "playing" || phase === "paused") {
        if (!hasEnlisted) enlist();
        return void (cursors = session.cursors());
      }
      cursors = phase === "over" ? (cursors ?? session.cursors()) : planned().map(({ cursor }) => cursor);
      // The next match would give each node the same cursors again, but colours are chosen anew in the lobby.
      session.send(session.cursors().map((cursor) => ({ type: "remove", cursor })));
    },
  };
}
