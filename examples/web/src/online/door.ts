// The ways into a room: by its name, by making it, by quick match, and again after a reload.
import { LockstepError } from "liquid-lockstep";
import {
  createRoom,
  joinRoom,
  quickMatch,
  type Role,
  type RoomSettings,
  type Session,
} from "liquid-lockstep/net";
import { chosenMap, levelFor } from "../maps/catalog.js";
import { choices, choose } from "../page/choices.js";
import { currentLive, enter } from "../page/live.js";
import { setQuery } from "../page/screens.js";
import { recall, remember } from "../page/storage.js";
import { randomHex } from "../page/text.js";
import { hideToast, toast } from "../page/toast.js";
import { askPassword } from "./password.js";
import { relayAt } from "./relay.js";
import { openRoom, type Way } from "./room.js";
import { ownData } from "./roster.js";
import { MAX_TITLE } from "./stage-form.js";

/** Long enough for a reload, during which the others wait. */
const PAUSE_ON_DROP_MS = 10_000;

/** What brings this tab back to its seat and army. It stays with one tab, so two tabs are two players. */
interface Ticket {
  readonly key?: string;
  readonly password?: string;
  readonly role?: Role;
  readonly watching?: boolean;
}

const ticketName = (relay: string, room: string): string => `room:${relayAt(relay)} ${room}`;

if (!choices.name) choose({ name: `Guest ${randomHex(3).toUpperCase()}` });

function self(): { name: string; data: unknown } {
  return { name: choices.name, data: ownData() };
}

function newRoom(title: string): RoomSettings {
  const map = chosenMap();
  return {
    title: title || `${choices.name || "Someone"}'s room`,
    level: levelFor(map, choices),
    levelName: map.metadata.title.slice(0, MAX_TITLE),
    maxPlayers: Math.min(map.rules["max-nb-teams"], map.rules["max-nb-nodes"]),
    lobby: true,
    pauseOnDrop: PAUSE_ON_DROP_MS,
    permissions: { pause: "players", restart: "players" },
  };
}

/** A page that goes away does not close its session: that would give up the seat which a reload comes back to. */
function goIn(relay: string, ticket: Ticket, connect: (url: URL) => Promise<Session>): Promise<void> {
  toast("Connecting…");
  return enter(async () => {
    const session = await connect(relayAt(relay)).finally(hideToast);
    const room = session.room.name;
    const way: Way = {
      query: { room, ...(relay && { relay }) },
      watching: ticket.watching ?? false,
      save() {
        const { key, role } = session;
        remember("sessionStorage", ticketName(relay, room), { ...ticket, key, role, watching: way.watching });
      },
      rejoin: () => join(room, relay),
      forget: () =>
        remember("sessionStorage", ticketName(relay, room), { ...ticket, key: session.key, role: undefined }),
    };
    return openRoom(session, way);
  });
}

/** A newcomer enters as a spectator, and the room gives it a seat unless a match is under way. */
export async function join(room: string, relay = choices.relay): Promise<void> {
  const ticket = recall<Ticket>("sessionStorage", ticketName(relay, room)) ?? {};
  const { key, role = "spectator" } = ticket;
  for (let { password } = ticket; ;) {
    try {
      return await goIn(relay, { ...ticket, password }, (url) =>
        joinRoom(url, { ...self(), room, key, role, password }),
      );
    } catch (error) {
      const code = error instanceof LockstepError && error.code;
      if (code === "not-found") throw new Error("That room has closed.", { cause: error });
      if (code === "kicked") throw new Error("The host has removed you from that room.", { cause: error });
      if (code !== "needs-password" && code !== "wrong-password") throw error;
      password = await askPassword(
        code === "needs-password" ? "This room is locked" : "That password is wrong",
      );
      if (password === undefined) return;
    }
  }
}

/** Joins the room that the page's address names. If that fails, the address no longer names it. */
export async function followLink(room: string, relay: string | null): Promise<void> {
  try {
    await join(room, relay ?? "");
  } finally {
    if (!currentLive()) setQuery({});
  }
}

export function host(title: string, password: string, isPrivate: boolean): Promise<void> {
  return goIn(choices.relay, { password }, (url) =>
    createRoom(url, { ...self(), ...newRoom(title), password, private: isPrivate }),
  );
}

export function joinAny(): Promise<void> {
  return goIn(choices.relay, {}, (url) => quickMatch(url, { ...self(), create: newRoom("") }));
}
