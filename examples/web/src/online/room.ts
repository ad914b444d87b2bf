// A room that the player is in: it leads from the lobby through each match and back.
import type { Session } from "liquid-lockstep/net";
import type { Deeds } from "../match/match.js";
import { quit, refreshLive, type Live } from "../page/live.js";
import { go, isOnShow } from "../page/screens.js";
import { showFault, toast } from "../page/toast.js";
import { play } from "../play/play.js";
import { showLobby } from "./lobby.js";
import { createOnlineMatch, type OnlineMatch } from "./online-match.js";
import { createParty } from "./party.js";
import { partingOf, watchTrouble } from "./status.js";

/** How the room was reached. */
export interface Way {
  readonly query: Record<string, string>;
  /** Whether the player would rather watch than take a seat. */
  watching: boolean;
  /** Stores what a reload needs to come back. */
  save(): void;
  rejoin(): Promise<void>;
  /** Notes that the seat has been given up. */
  forget(): void;
}

export function openRoom(session: Session, way: Way): Live {
  const party = createParty(session, () => current);
  const surroundings = { panel: party.panel, trouble: watchTrouble(session), nextDeeds };
  let lifetime = new AbortController();
  let current = createOnlineMatch(session, surroundings, lifetime.signal);
  /** A restart is told before the session shows the new match. This is the least number that it will have. */
  let number = session.match.number;
  /** The match on show, which may be the last one until the player has read its result; or none in the lobby. */
  let shown: OnlineMatch | undefined;
  let shownCursors = "";
  let isSwitching = false;

  function display(match: OnlineMatch | undefined): void {
    // The screen is made for its players, who change if one leaves a colour in the countdown.
    const cursors = match?.cursors.join() ?? "";
    if (match === shown && cursors === shownCursors) return;
    [shown, shownCursors] = [match, cursors];
    refreshLive();
  }

  async function toLobby(): Promise<void> {
    if (shown === current) {
      // Someone else may have asked at the same moment, which is as good.
      await session
        .rematch()
        .catch((error) => (error.code === "wrong-phase" ? undefined : Promise.reject(error)));
    }
    display(undefined);
  }

  function nextDeeds(): Deeds {
    if (session.state === "ended")
      return session.error?.code === "kicked" ? {} : { again: { label: "Rejoin", run: way.rejoin } };
    if (session.role !== "player") return {};
    return {
      again: { label: "Rematch", run: () => toLobby().then(() => session.update({ ready: true })) },
      lobby: toLobby,
    };
  }

  /** One who came during a match watches it, and then gets a seat. */
  function takeSeat(): void {
    const { phase, players, maxPlayers } = session.room;
    const isWanted = session.role === "spectator" && !way.watching && players < maxPlayers;
    if (
      !isWanted ||
      isSwitching ||
      (phase !== "lobby" && phase !== "over") ||
      session.state === "reconnecting"
    )
      return;
    isSwitching = true;
    session
      .setRole("player")
      .catch(showFault)
      .finally(() => (isSwitching = false));
  }

  function follow(): void {
    if (session.state === "ended" || session.match.number < number) return;
    current.follow();
    takeSeat();
    way.save();
    if (session.match.phase !== "lobby") display(current);
    else if (!shown?.isOver || session.role === "spectator") display(undefined);
  }

  for (const event of ["match", "peers", "state"] as const) session.on(event, follow);
  session.on("match", ({ phase }) => {
    // A player who said "ready" and then wandered off is fetched back.
    if (phase === "countdown" && session.role === "player" && !isOnShow("live")) go("live");
  });
  session.on("restarted", () => {
    lifetime.abort();
    lifetime = new AbortController();
    current = createOnlineMatch(session, surroundings, lifetime.signal);
    number = session.match.number + 1;
    // An unfinished match has no result to keep, and its pilot may now hold another level.
    if (!shown?.isOver || shown.halt === undefined) display(undefined);
  });
  session.on("healed", ({ round }) => toast(`This page strayed at round ${round}, and has been put right.`));
  session.on("missed", () => toast("This page fell behind, and has skipped ahead to the others."));
  session.on("ended", () => {
    if (shown) return;
    quit();
    toast(partingOf(session).note, "fault");
  });
  follow();

  return {
    query: way.query,
    get summary() {
      return `You are still in ${session.room.title}.`;
    },
    show(signal) {
      party.open(signal);
      if (shown) play(shown, signal);
      else
        showLobby(
          { session, way, panel: party.panel, trouble: surroundings.trouble, match: () => current },
          signal,
        );
    },
    close() {
      lifetime.abort();
      if (session.state !== "ended") way.forget();
      void session.close();
    },
  };
}
