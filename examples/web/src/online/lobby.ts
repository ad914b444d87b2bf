// The screen on which a room's players choose their colours and say that they are ready.
import type { Session } from "liquid-lockstep/net";
import { colorsOf } from "../maps/preview.js";
import { createPickers } from "../menu/picker.js";
import { bindChoices, choices, choose, followChoices } from "../page/choices.js";
import { byId, mount, on, setText } from "../page/dom.js";
import { quit } from "../page/live.js";
import { reveal } from "../page/screens.js";
import { showFault } from "../page/toast.js";
import html from "./lobby.html?raw";
import type { OnlineMatch } from "./online-match.js";
import "./online.css";
import type { Way } from "./room.js";
import { nameOf, ownData, peerOf, seatsIn } from "./roster.js";
import { wireStageForm } from "./stage-form.js";

interface Lobby {
  readonly session: Session;
  readonly way: Way;
  readonly panel: HTMLElement;
  trouble(): string | undefined;
  match(): OnlineMatch;
}

mount(html);
bindChoices(byId("lobby"));
const showPickers = createPickers(byId("lobby-pickers"), choose);

function statusOf({ peers, node }: Session): string {
  const players = peers.filter(({ role }) => role === "player");
  const awaited = players
    .filter(({ ready }) => !ready)
    .map((peer) => (peer.node === node ? "you" : nameOf(peer)));
  if (players.length === 1 && players[0].node === node)
    return "Nobody else is here yet. Invite a friend, or start with bots.";
  return awaited.length > 0
    ? `Waiting for ${new Intl.ListFormat("en").format(awaited)}.`
    : "Waiting for players.";
}

function showSelf({ session, match, trouble }: Lobby): void {
  const { setting, map } = match();
  const isPlayer = session.role === "player";
  const people = seatsIn(session, map?.lineup).filter(({ bot }) => !bot);
  const colorsAt = (isOwn: boolean) =>
    people.filter(({ node }) => (node === session.node) === isOwn).map(({ color }) => color);
  const isReady = peerOf(session, session.node)?.ready;
  const isAlone = session.room.players === 1;
  showPickers({
    level: setting.level,
    colors: colorsOf(setting.looks),
    own: colorsAt(true),
    taken: colorsAt(false),
  });
  byId("ready").hidden = !isPlayer;
  byId("ready").classList.toggle("primary", !isReady);
  setText("ready", isReady ? "Not ready" : isAlone ? "Start now" : "Ready");
  setText("role", isPlayer ? "Just watch" : "Take a seat");
  setText("lobby-title", session.room.title);
  setText("lobby-status", trouble() ?? statusOf(session));
}

/** Tells the room of the player's choices, where they differ from what it has. */
function sendChoices(session: Session): void {
  const self = peerOf(session, session.node);
  const wanted = { name: choices.name, data: ownData() };
  if (JSON.stringify(wanted) !== JSON.stringify({ name: self?.name, data: self?.data }))
    session.update(wanted).catch(showFault);
}

export function showLobby(lobby: Lobby, signal: AbortSignal): void {
  const { session, way } = lobby;
  const showStage = wireStageForm(session, lobby.match, signal);
  const update = (): void => (showSelf(lobby), showStage());
  const stops = (["peers", "match", "state"] as const).map((event) => session.on(event, update));
  signal.addEventListener("abort", () => stops.forEach((stop) => stop()));
  byId("lobby").append(lobby.panel);
  update();
  reveal("lobby", session.role === "player" ? "ready" : "role");
  followChoices(() => sendChoices(session), signal);

  function switchRole(): Promise<void> {
    way.watching = session.role === "player";
    return session.setRole(way.watching ? "spectator" : "player");
  }

  on("ready", "click", () => session.update({ ready: !peerOf(session, session.node)?.ready }), signal);
  on("role", "click", switchRole, signal);
  on("lobby-leave", "click", quit, signal);
}
