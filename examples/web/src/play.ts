import { createBoard } from "./board.js";
import { byId, setText, showFault, toast } from "./dom.js";
import { showHud, showNews } from "./hud.js";
import { listenForInput } from "./input.js";
import type { Match } from "./match.js";
import { currentPalette } from "./preferences.js";

/** Figures that change faster than this cannot be read. */
const HUD_MS = 125;
/** A longer gap between frames is a hidden tab, and does not count as play. */
const MAX_FRAME_MS = 200;
/** Time for the browser to start a download before its data is let go. */
const DOWNLOAD_MS = 60_000;

async function save(match: Match): Promise<void> {
  const url = URL.createObjectURL(new Blob([new Uint8Array(await match.record())]));
  Object.assign(document.createElement("a"), { href: url, download: "match.replay" }).click();
  setTimeout(() => URL.revokeObjectURL(url), DOWNLOAD_MS);
  toast("Saved as match.replay. Drop it on this page to watch it.");
}

async function invite(link: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(link);
    toast("The link is copied. Whoever opens it joins this room.");
  } catch {
    toast("Send this page's address. Whoever opens it joins this room.");
  }
}

function wireControls(match: Match, signal: AbortSignal): void {
  const { link, timeline } = match;
  const on = (id: string, type: string, action: () => unknown): void =>
    byId(id).addEventListener(type, () => void Promise.resolve().then(action).catch(showFault), { signal });
  byId("invite").hidden = link === undefined;
  byId("pause").hidden = match.paused === undefined;
  // To watch the replay is to leave the match, which in a room would cost the player their army.
  byId("watch").hidden = timeline !== undefined || link !== undefined;
  byId("timeline").hidden = timeline === undefined;
  on("invite", "click", () => link && invite(link));
  on("pause", "click", () => (match.paused = !match.paused));
  on("save", "click", () => save(match));
  // A control that kept the focus after a click would take Space and Enter from the weapons.
  const dropFocus = (event: MouseEvent): unknown =>
    event.detail > 0 && !timeline && (document.activeElement as HTMLElement).blur();
  byId("match").addEventListener("click", dropFocus, { signal });
  if (!timeline) return;
  const seek = Object.assign(byId<HTMLInputElement>("seek"), {
    min: timeline.firstRound,
    max: timeline.lastRound,
  });
  const pace = Object.assign(byId<HTMLSelectElement>("pace"), { value: timeline.pace });
  on("seek", "input", () => timeline.seek(seek.valueAsNumber));
  on("pace", "change", () => (timeline.pace = Number(pace.value)));
}

/** Shows a match and plays it, until `signal` aborts. */
export function play(match: Match, signal: AbortSignal): void {
  const input = listenForInput(match.setting.level, signal);
  let board = createBoard(match.setting, currentPalette());
  let game = match.frame(null, 0);
  let lastFrame = performance.now();
  let nextHud = 0;
  setText("title", match.setting.title);
  byId("news").replaceChildren();
  wireControls(match, signal);
  byId("colorblind").addEventListener(
    "change",
    () => (board = createBoard(match.setting, currentPalette())),
    { signal },
  );

  function frame(now: number): void {
    if (signal.aborted) return;
    const elapsedMs = Math.min(MAX_FRAME_MS, Math.max(0, now - lastFrame));
    lastFrame = now;
    const cursor = game.cursors().find(({ id }) => id === match.cursorId);
    game = match.frame(cursor ? input.poll(cursor, elapsedMs) : null, elapsedMs);
    for (const event of match.takeEvents()) {
      nextHud = now;
      if (event.round > 0) showNews(event, board.colors);
      if (
        event.type === "refused" &&
        event.command.type === "add" &&
        event.command.cursor === match.cursorId
      ) {
        toast(`You can only watch: ${event.message}`, "fault");
      }
      if (event.type === "fired" || event.type === "joined" || event.type === "respawned")
        board.shockwave(event.color);
    }
    board.draw(game, { id: match.cursorId, aim: input.aim }, elapsedMs);
    if (now >= nextHud) {
      nextHud = now + HUD_MS;
      showHud(match, game, board.colors);
      if (match.timeline) byId<HTMLInputElement>("seek").valueAsNumber = game.round;
    }
    requestAnimationFrame(frame);
  }
  requestAnimationFrame(frame);
}
