import { joinRoom, type Session } from "liquid-lockstep/net";
import { toast } from "./dom.js";
import { CommandLog } from "./log.js";
import { findMap, settingOf } from "./maps.js";
import { collectEvents, pilotFigures, type Match } from "./match.js";
import type { Choice } from "./solo.js";

/** The development server passes this path on to its relay. A built page needs the variable. */
const RELAY = new URL(import.meta.env.VITE_RELAY_URL ?? "/relay", location.href);

/** Logs the sealed commands, and returns what makes a replay of them. */
function keepLog(session: Session, title: string): () => Promise<Uint8Array> {
  let lastRound = session.startRound;
  let log = new CommandLog(session.pilot.copy(lastRound));
  session.on("sealed", (round, commands) => {
    log.add(commands);
    lastRound = round + 1;
  });
  session.on("resynced", (round) => {
    log = new CommandLog(session.pilot.copy(round));
    lastRound = Math.max(lastRound, round);
  });
  return () => log.record(lastRound, title);
}

/** Joins a room, or opens it with the chosen map if there is none of that name. */
export async function startOnline(room: string, { map, color }: Choice): Promise<Match> {
  toast(`Joining ${room}…`);
  const session = await joinRoom(RELAY, {
    room,
    level: ({ levelChecksum }) => findMap(levelChecksum),
    // The relay takes a level's name of up to 128 characters.
    create: { level: map, levelName: map.metadata.title.slice(0, 128) },
  });
  const { pilot } = session;
  const record = keepLog(session, session.room.levelName);
  const takeEvents = collectEvents(pilot);
  const cursor = session.addCursor(color);
  session.on("healed", ({ round }) => toast(`This page strayed at round ${round}, and has been put right.`));

  return {
    setting: await settingOf(session.level, session.room.levelName),
    get subtitle() {
      const players = session.peers.filter(({ role, connected }) => role === "player" && connected).length;
      return `${room} · ${players === 1 ? "only you so far" : `${players} players`}`;
    },
    cursorId: cursor,
    link: new URL(`?${new URLSearchParams({ room })}`, location.href).href,
    get notice() {
      if (session.state === "ended") return `Disconnected: ${session.error?.message ?? "you left the room"}`;
      return session.state === "reconnecting" ? "Reconnecting…" : undefined;
    },
    frame(order) {
      if (order && session.state !== "ended") session.send({ type: "set", cursor, ...order });
      return pilot.draft();
    },
    takeEvents,
    figures: () => ({ ...pilotFigures(pilot), ping: session.stats().roundTripMs }),
    record,
    close: () => void session.close(),
  };
}
