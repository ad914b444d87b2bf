// Says plainly what keeps a room from playing.
import type { Session } from "liquid-lockstep/net";
import type { Halt } from "../match/match.js";
import { count } from "../page/text.js";
import { nameOf, peerOf } from "./roster.js";

/** Returns the function that tells what is wrong with the line or this machine, if anything is. */
export function watchTrouble(session: Session): () => string | undefined {
  let behind = 0;
  session.on("behind", (rounds) => (behind = rounds));
  session.on("restarted", () => (behind = 0));
  return () => {
    if (session.state === "ended") return undefined;
    if (session.state === "reconnecting") return "The line is down. Reconnecting…";
    const seconds = Math.ceil(behind / session.room.roundsPerSecond);
    if (behind > 0) return `This machine is ${count(seconds, "second")} behind the others.`;
    const isStalled = session.match.phase === "playing" && session.pilot.status().stalled;
    return isStalled ? "The line is slow or down. Waiting for the relay…" : undefined;
  };
}

/** Why a session has ended. */
export function partingOf({ error }: Session): Halt {
  const kind = "disconnected";
  if (error?.code === "kicked")
    return { kind, title: "Removed", note: "The host has removed you from the room." };
  if (error?.code === "replaced")
    return { kind, title: "Disconnected", note: "Another tab has taken your seat." };
  return { kind, title: "The line is down", note: `The room is out of reach: ${error?.message}.` };
}

export function pauseOf(session: Session): Halt {
  const peer = peerOf(session, session.match.pausedBy);
  if (peer?.connected === false)
    return { kind: "paused", title: `Waiting for ${nameOf(peer)}`, note: "Their line is down." };
  return {
    kind: "paused",
    title: "Paused",
    note: `By ${peer?.node === session.node ? "you" : nameOf(peer)}, for everyone.`,
  };
}

/** For one who still reads the last result, while others wait in the lobby. */
export function challengeOf({ match, peers }: Session): Pick<Halt, "note"> | undefined {
  const challenger = match.phase === "lobby" && peers.find(({ ready }) => ready);
  return challenger ? { note: `${nameOf(challenger)} wants a rematch.` } : undefined;
}
