// The screen that lists a relay's rooms, and opens new ones.
import { listRooms, type MatchPhase, type RoomInfo } from "liquid-lockstep/net";
import { allMaps } from "../maps/catalog.js";
import { drawPreview } from "../maps/preview.js";
import { bindChoices, followChoices } from "../page/choices.js";
import { byId, create, mount, on, setChildren, setText } from "../page/dom.js";
import { showKept } from "../page/kept.js";
import { currentLive } from "../page/live.js";
import { go, reveal } from "../page/screens.js";
import { count } from "../page/text.js";
import { showFault } from "../page/toast.js";
import { host, join, joinAny } from "./door.js";
import { relayAt } from "./relay.js";
import html from "./rooms.html?raw";

const REFRESH_MS = 2000;
const MAX_LISTED = 50;
const PHASES: Readonly<Record<MatchPhase, string>> = {
  lobby: "waiting",
  countdown: "starting",
  playing: "playing",
  paused: "playing",
  over: "between matches",
};

mount(html);
bindChoices(byId("rooms"));
const pictures = new Map<string, string>();
const field = (id: string): HTMLInputElement => byId(id);

/** Only a map that this page has, and by its title alone: it is a hint, no more. */
function pictureOf(title: string): HTMLElement {
  const map = allMaps().find(({ metadata }) => metadata.title === title);
  if (!map) return create("i");
  if (!pictures.has(title)) pictures.set(title, drawPreview(create("canvas"), map, map.looks).toDataURL());
  return create("img", { src: pictures.get(title), alt: "" });
}

function roomRow({
  name,
  title,
  levelName,
  players,
  maxPlayers,
  phase,
  needsPassword,
}: RoomInfo): HTMLElement {
  const isOwn = currentLive()?.query?.room === name;
  const canPlay = players < maxPlayers && (phase === "lobby" || phase === "over");
  const deed = isOwn ? "Return" : canPlay ? "Join" : "Watch";
  const facts = [levelName, count(players, "player"), PHASES[phase], needsPassword && "password"];
  const onclick = (): unknown => (isOwn ? go("live") : join(name).catch(showFault));
  return create(
    "li",
    {},
    pictureOf(levelName),
    create("strong", {}, title),
    create("small", {}, facts.filter(Boolean).join(" · ")),
    create("button", { value: name, ariaLabel: `${deed}: ${title}`, onclick }, deed),
  );
}

async function refresh(signal: AbortSignal): Promise<void> {
  try {
    const rooms = (await listRooms(relayAt())).filter(({ game }) => game === "liquid-war");
    if (signal.aborted) return;
    const waitingFirst = rooms.sort((a, b) => Number(a.running) - Number(b.running));
    setChildren("room-list", waitingFirst.slice(0, MAX_LISTED).map(roomRow));
    setText("rooms-note", rooms.length > 0 ? "" : "No room is open. Open one, and invite a friend.");
  } catch {
    if (signal.aborted) return;
    setChildren("room-list", []);
    setText("rooms-note", "No relay answers. Online play needs one: give its address under Relay.");
    byId<HTMLDetailsElement>("relay-panel").open = true;
  }
}

export function showRooms(signal: AbortSignal): void {
  reveal("rooms", "quick-match");
  showKept(signal);
  const timer = setInterval(() => document.hidden || refresh(signal), REFRESH_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
  followChoices(() => void refresh(signal), signal);
}

on("rooms-back", "click", () => go("menu"));
on("quick", "submit", joinAny);
on("new-room", "submit", () =>
  host(field("room-title").value.trim(), field("room-password").value, field("room-private").checked),
);
