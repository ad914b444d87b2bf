// What each peer tells the room of its wishes, and the seats that follow from them.
import { COLORS, type BotKind, type Lineup } from "liquid-lockstep";
import type { Peer, Session } from "liquid-lockstep/net";
import { seatAll, type Seat } from "../match/seats.js";
import { chosenColors } from "../match/solo-live.js";
import { choices } from "../page/choices.js";

/** A room's bots run on a player's page, between frames, so the kind that thinks for long is not among them. */
const ROOM_BOTS: readonly BotKind[] = ["idiot", "follow"];
const MAX_BOTS = 9;

/** This peer's `data`. Only one peer's bots count. */
export function ownData(): unknown {
  return { colors: chosenColors(), bots: Number(choices.roomBots), skill: choices.skill };
}

/** A peer's `data` is a stranger's JSON, and may be anything. */
export function wishesOf(peer: Peer | undefined) {
  const { colors, bots, skill } = Object(peer?.data);
  const named = Array.isArray(colors)
    ? colors.slice(0, 2).flatMap((name) => COLORS.filter((color) => color === name))
    : [];
  return {
    colors: named.length > 0 ? named : [COLORS[0]],
    bots: Number.isInteger(bots) ? Math.max(0, Math.min(MAX_BOTS, bots)) : 0,
    kind: skill === "brute" ? "follow" : ROOM_BOTS.find((kind) => kind === skill),
  };
}

export function peerOf({ peers }: Session, node: string | undefined): Peer | undefined {
  return peers.find((peer) => peer.node === node);
}

export function nameOf(peer: Peer | undefined): string {
  return peer?.name.trim() || "Someone";
}

/** Who chooses and runs the bots. A spectator can send nothing, so while the owner only watches, it is a player. */
export function botKeeperOf({ peers, match }: Session): Peer | undefined {
  const players = peers.filter(({ role }) => role === "player");
  return players.find(({ node }) => node === match.owner) ?? players[0];
}

/** The seats of the match that would start now. */
export function seatsIn(session: Session, lineup: Lineup | undefined): Seat[] {
  const keeper = botKeeperOf(session);
  if (!keeper) return [];
  const { bots, kind } = wishesOf(keeper);
  const players = session.peers.filter(({ role }) => role === "player");
  const wishes = players.map((peer) => ({ node: peer.node, colors: wishesOf(peer).colors }));
  return seatAll(session.level, wishes, { node: keeper.node, count: bots, kind, lineup });
}
