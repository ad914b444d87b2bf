// The play screen: its parts, and the loop that runs them once a frame.
import { watchPads } from "../input/gamepads.js";
import { listenForSteering } from "../input/steering.js";
import type { Match } from "../match/match.js";
import { startReplay } from "../match/replay.js";
import { byId, mount, on, setText } from "../page/dom.js";
import { go, offer, reveal } from "../page/screens.js";
import { createArsenal } from "./arsenal.js";
import { createBoard } from "./board.js";
import { pressPadButtons, wireButtons } from "./buttons.js";
import { createCountdown } from "./countdown.js";
import { showHud } from "./hud.js";
import { createMarks } from "./marks.js";
import { announce } from "./news.js";
import { createSheet } from "./sheet.js";
import "./stage.css";
import "./play.css";
import "./small-screens.css";
import html from "./play.html?raw";

/** Figures that change faster than this cannot be read. */
const HUD_MS = 125;
/** A longer gap between frames is a hidden tab, and does not count as play. */
const MAX_FRAME_MS = 200;

mount(html);

/** Shows a replay on a screen of its own, so that Back returns to the match. */
export async function watchReplay(data: Uint8Array): Promise<void> {
  const replay = await startReplay(data);
  offer("replay", (signal) => play(replay, signal));
  go("replay");
}

function prepare({ setting, panel }: Match): void {
  reveal("match");
  setText("title", setting.title);
  byId("news").replaceChildren();
  byId("match").classList.remove("detailed");
  byId("details").ariaExpanded = "false";
  if (panel) byId("figures").before(panel);
}

/** Shows a match and plays it, until `signal` aborts. */
export function play(match: Match, signal: AbortSignal): void {
  prepare(match);
  const board = createBoard(match.setting, signal);
  const steering = listenForSteering(match.setting.level, match.colors.length, board, signal);
  const marks = createMarks(match, board);
  const sheet = createSheet(match);
  const showArsenal = createArsenal(match, steering.hands);
  const showCountdown = createCountdown(match, board, marks);
  const readPads = watchPads();
  wireButtons(match, board, sheet, signal);
  on("watch", "click", async () => watchReplay(await match.record()), signal);
  let game = match.frame([], 0);
  let lastFrame = performance.now();
  let nextHud = 0;
  // What happened while another screen showed is no news.
  match.takeEvents();

  function frame(now: number): void {
    if (signal.aborted) return;
    const elapsedMs = Math.min(MAX_FRAME_MS, Math.max(0, now - lastFrame));
    const pads = readPads();
    lastFrame = now;
    pressPadButtons(pads);
    const own = match.cursors.map((id) => game.cursors().find((cursor) => cursor.id === id));
    const isHeld = match.halt !== undefined || !byId("sheet").hidden;
    if (isHeld) for (const { pulled } of steering.hands) pulled.clear();
    game = match.frame(isHeld ? [] : steering.poll(own, pads, elapsedMs), elapsedMs);

    const aims = steering.hands.map(({ aim }) => aim);
    for (const aim of aims) if (aim) board.follow(aim, elapsedMs);
    board.draw(game, marks.move(game.cursors(), aims, elapsedMs), elapsedMs);
    showCountdown();
    for (const event of match.takeEvents()) {
      nextHud = now;
      announce(event, match, board.colors);
      if (event.type === "fired" || event.type === "joined" || event.type === "respawned")
        marks.wave(event.color);
    }
    if (now >= nextHud) {
      nextHud = now + HUD_MS;
      showHud(match, game, board);
      showArsenal(game, board.colors);
      sheet.update(game, board.colors);
    }
    requestAnimationFrame(frame);
  }
  frame(lastFrame);
}
