// One match of a room, from its lobby to its result. The result stays readable when the room has moved on.
import type { Color, GameMap, GameView } from "liquid-lockstep";
import type { MatchResult, Session } from "liquid-lockstep/net";
import { mapOf, settingOf } from "../maps/catalog.js";
import { collectEvents } from "../match/events.js";
import { CommandLog } from "../match/log.js";
import { endOf, pilotFigures, type Deeds, type Halt, type Match } from "../match/match.js";
import { colorOf, playerOf } from "../match/seats.js";
import { capitalize, count } from "../page/text.js";
import { createArmies } from "./armies.js";
import { nameOf, peerOf } from "./roster.js";
import { challengeOf, partingOf, pauseOf } from "./status.js";

/** What a match needs from its room. */
export interface Surroundings {
  readonly panel: HTMLElement;
  trouble(): string | undefined;
  /** What can be done once the match is over, or the connection lost. */
  nextDeeds(): Deeds;
}

export interface OnlineMatch extends Match {
  readonly map: GameMap | undefined;
  readonly isOver: boolean;
  /** Call it when the room has changed. */
  follow(): void;
}

/** Logs the sealed commands until `signal` aborts, and returns what makes a replay of them. */
function keepLog(session: Session, title: string, signal: AbortSignal): () => Promise<Uint8Array> {
  let lastRound = session.startRound;
  let log = new CommandLog(session.pilot.copy(lastRound));
  const stops = [
    session.on("sealed", (round, commands) => {
      log.add(commands);
      lastRound = round + 1;
    }),
    session.on("resynced", (round) => {
      log = new CommandLog(session.pilot.copy(round));
      lastRound = Math.max(lastRound, round);
    }),
  ];
  signal.addEventListener("abort", () => stops.forEach((stop) => stop()));
  return () => log.record(lastRound, title);
}

/** Make it as soon as the session has joined or restarted, so that it misses no round. `signal` ends it. */
export function createOnlineMatch(session: Session, room: Surroundings, signal: AbortSignal): OnlineMatch {
  const { pilot, level } = session;
  const map = mapOf(level);
  const setting = settingOf(level, session.room.levelName);
  const ended = new AbortController();
  const armies = createArmies(session, map?.lineup, signal);
  const names = new Map<Color, string>();
  let end: { game: GameView; readonly result: MatchResult } | undefined;
  signal.addEventListener("abort", () => ended.abort());

  const shownGame = (): GameView => end?.game ?? pilot.draft();
  const isPlaying = (): boolean => !end && session.role === "player" && session.state !== "ended";

  function finish(result: MatchResult): void {
    const last = (end = { game: pilot.draft().clone(), result });
    ended.abort();
    // The draft is a guess, and on a slow machine has yet to get there. It stays if the room restarts first.
    pilot.copy(pilot.committedRound + 1).then(
      (game) => (last.game = game),
      () => {},
    );
  }

  function resultOf({ reason, winners }: MatchResult): Halt {
    if (reason === "finished") return endOf(shownGame(), match);
    const note = "The other players have left.";
    if (winners.includes(session.node)) return { kind: "won", title: "You win!", note };
    const title = winners.length > 0 ? `${nameOf(peerOf(session, winners[0]))} wins` : "The match is over";
    return { kind: "over", title, note };
  }

  const match: OnlineMatch = {
    setting,
    map,
    panel: room.panel,
    get subtitle() {
      const { title, players } = session.room;
      return armies.cursors.length > 0 ? `${title} · ${count(players, "player")}` : `${title} · watching`;
    },
    get cursors() {
      return armies.cursors;
    },
    get colors() {
      return armies.cursors.map(
        (id) =>
          shownGame()
            .cursors()
            .find((cursor) => cursor.id === id)?.color ?? colorOf(id),
      );
    },
    get countdown() {
      const { startsAt } = session.match;
      return end || startsAt === undefined
        ? 0
        : Math.max(1, Math.ceil((startsAt - pilot.clock.now()) / 1000));
    },
    get isOver() {
      return end !== undefined;
    },
    get halt() {
      if (session.state === "ended") return partingOf(session);
      if (end?.result.reason === "finished" && !end.game.over) return undefined;
      if (end) return { ...resultOf(end.result), ...challengeOf(session) };
      return session.match.phase === "paused" ? pauseOf(session) : undefined;
    },
    get warning() {
      return room.trouble();
    },
    get deeds() {
      if (end || session.state === "ended") return room.nextDeeds();
      if (!isPlaying() || session.state === "reconnecting") return {};
      if (session.match.phase === "paused") return { resume: () => session.resume() };
      return session.match.phase === "playing" ? { pause: () => session.pause() } : {};
    },
    nameOf(color) {
      const cursor = shownGame()
        .cursors()
        .find((cursor) => cursor.color === color);
      const peer = peerOf(session, cursor?.node);
      const player = cursor ? playerOf(cursor.id) : -1;
      if (peer && player >= 0) names.set(color, player === 0 ? nameOf(peer) : `${nameOf(peer)} 2`);
      return names.get(color) ?? capitalize(color);
    },
    frame(orders) {
      if (orders.length > 0 && isPlaying()) session.send(orders.map((order) => ({ type: "set", ...order })));
      return shownGame();
    },
    follow() {
      if (session.match.result && !end) finish(session.match.result);
      armies.follow();
    },
    takeEvents: collectEvents(pilot, ended.signal),
    figures: () => pilotFigures(pilot),
    record: keepLog(session, setting.title, ended.signal),
  };
  return match;
}
