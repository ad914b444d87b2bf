// The panel of a room's people, with their pings and their chat. It shows in the lobby and beside the field.
import type { Peer, Session } from "liquid-lockstep/net";
import { isForGame } from "../input/keys.js";
import { colorsOf } from "../maps/preview.js";
import { playerOf, type Seat } from "../match/seats.js";
import { byId, create, on, setChildren, tint } from "../page/dom.js";
import { playSound } from "../page/sound.js";
import { count } from "../page/text.js";
import { showFault, toast } from "../page/toast.js";
import { showNews } from "../play/news.js";
import type { OnlineMatch } from "./online-match.js";
import html from "./party.html?raw";
import { nameOf, peerOf, seatsIn } from "./roster.js";

/** Pings are renewed without an event. */
const REFRESH_MS = 1000;
const MAX_LINES = 200;
const SLOW_PING_MS = 150;

export interface Party {
  readonly panel: HTMLElement;
  /** Brings the panel to life on a screen, until `signal` aborts. */
  open(signal: AbortSignal): void;
}

async function invite(): Promise<void> {
  try {
    await navigator.clipboard.writeText(location.href);
    toast("The link is copied. Whoever opens it joins this room.");
  } catch {
    toast("Send this page's address. Whoever opens it joins this room.");
  }
}

function remarkOn(peer: Peer, { match, node, room }: Session): string {
  const isBehind = (peer.behind ?? 0) > room.roundsPerSecond;
  const state = !peer.connected ? "line down" : peer.role === "spectator" ? "watching" : isBehind && "behind";
  return [peer.node === node && "you", peer.node === match.owner && "host", state].filter(Boolean).join(", ");
}

function peerRow(peer: Peer, session: Session, dots: HTMLElement[]): HTMLElement {
  const { node, roundTripMs } = peer;
  const row = create(
    "li",
    {},
    ...dots,
    create("strong", {}, nameOf(peer)),
    create("small", {}, remarkOn(peer, session)),
  );
  if (peer.ready && session.match.phase === "lobby") row.append(create("b", {}, "Ready"));
  if (roundTripMs !== undefined) {
    row.append(
      create("span", { className: roundTripMs > SLOW_PING_MS ? "ping slow" : "ping" }, `${roundTripMs} ms`),
    );
  }
  if (session.match.owner === session.node && node !== session.node) {
    const kick = create(
      "button",
      { className: "small", value: node, ariaLabel: `Kick ${nameOf(peer)}` },
      "Kick",
    );
    kick.onclick = () => session.kick(node).catch(showFault);
    row.append(kick);
  }
  return row;
}

export function createParty(session: Session, currentMatch: () => OnlineMatch): Party {
  const panel = Object.assign(create("div"), { innerHTML: html }).firstElementChild as HTMLElement;
  const chat = panel.querySelector("#chat") as HTMLElement;
  const line = panel.querySelector("#line") as HTMLInputElement;

  function showPeers(): void {
    const { setting, map } = currentMatch();
    const colors = colorsOf(setting.looks);
    const isLobby = !session.room.running;
    const placed = session.pilot
      .draft()
      .cursors()
      .map(({ id, node, color }): Seat => ({ cursor: id, node, color }));
    const seats = isLobby ? seatsIn(session, map?.lineup) : placed;
    const dot = ({ color }: Seat): HTMLElement => tint(create("i", { title: color }), colors[color]);
    const people = session.peers.map((peer) =>
      peerRow(
        peer,
        session,
        seats.filter(({ node, cursor }) => node === peer.node && playerOf(cursor) >= 0).map(dot),
      ),
    );
    const bots = seats.filter(({ bot }) => bot).map(dot);
    if (bots.length > 0)
      people.push(create("li", {}, ...bots, create("span", {}, count(bots.length, "bot"))));
    setChildren("peers", people);
  }

  session.on("chat", ({ node, text }) => {
    const name = nameOf(peerOf(session, node));
    chat.append(create("li", {}, create("bdi", {}, name), " ", text));
    if (chat.childElementCount > MAX_LINES) chat.firstElementChild?.remove();
    chat.scrollTop = chat.scrollHeight;
    if (node === session.node) return;
    playSound("chat");
    if (!panel.offsetParent) showNews(`${name}: ${text}`);
  });

  async function say(): Promise<void> {
    const text = line.value.trim();
    if (text) await session.say(text);
    if (line.value.trim() === text) line.value = "";
    // The keys go back to the army.
    if (session.room.running) line.blur();
  }

  function pressKey(event: KeyboardEvent): void {
    if (event.key === "Escape" && event.target === line) line.blur();
    if (event.key.toLowerCase() !== "t" || !isForGame(event)) return;
    event.preventDefault();
    if (!panel.offsetParent) byId("details").click();
    line.focus();
  }

  return {
    panel,
    open(signal) {
      document.body.append(panel);
      const timer = setInterval(showPeers, REFRESH_MS);
      const stops = [
        session.on("peers", showPeers),
        session.on("match", showPeers),
        () => clearInterval(timer),
        () => panel.remove(),
      ];
      signal.addEventListener("abort", () => stops.forEach((stop) => stop()));
      on("invite", "click", invite, signal);
      on("say", "submit", say, signal);
      addEventListener("keydown", pressKey, { signal });
      showPeers();
      requestAnimationFrame(() => (chat.scrollTop = chat.scrollHeight));
    },
  };
}
