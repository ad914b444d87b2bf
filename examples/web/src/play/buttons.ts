// The play screen's buttons, and the keys and pad buttons that stand for them.
import type { Pad } from "../input/gamepads.js";
import { isForGame } from "../input/keys.js";
import type { Match } from "../match/match.js";
import { choices, choose, followChoices } from "../page/choices.js";
import { byId, download, on, setIcon } from "../page/dom.js";
import { quit } from "../page/live.js";
import { go } from "../page/screens.js";
import { openSettings } from "../page/settings.js";
import { toast } from "../page/toast.js";
import type { Board } from "./board.js";
import type { Sheet } from "./sheet.js";

const ZOOM_STEP = 1.4;
const KEY_BUTTONS: Readonly<Record<string, string>> = {
  escape: "pause",
  p: "pause",
  m: "mute",
  f: "fullscreen",
  "+": "zoom-in",
  "=": "zoom-in",
  "-": "zoom-out",
};
const PAD_BUTTONS = { start: "pause", rightBumper: "zoom-in", leftBumper: "zoom-out" } as const;

async function save(match: Match): Promise<void> {
  download("match.replay", await match.record());
  toast("Saved as match.replay. Drop it on this page to watch it.");
}

function toggleFullscreen(): Promise<void> {
  return document.fullscreenElement
    ? document.exitFullscreen()
    : document.documentElement.requestFullscreen();
}

function pressKey(event: KeyboardEvent): void {
  if (!isForGame(event) || event.repeat) return;
  const playsAgain = event.key === "Enter" && event.target === document.body && !byId("sheet").hidden;
  const button = playsAgain ? byId("sheet").querySelector<HTMLElement>(".primary:not([hidden])") : undefined;
  const id = KEY_BUTTONS[event.key.toLowerCase()];
  (id ? byId(id) : button)?.click();
}

export function pressPadButtons(pads: readonly Pad[]): void {
  for (const [name, id] of Object.entries(PAD_BUTTONS)) {
    if (pads.some(({ pressed }) => pressed.has(name as keyof typeof PAD_BUTTONS))) byId(id).click();
  }
}

function wireTimeline({ timeline }: Match, signal: AbortSignal): void {
  byId("timeline").hidden = !timeline;
  if (!timeline) return;
  const seek = Object.assign(byId<HTMLInputElement>("seek"), {
    min: timeline.firstRound,
    max: timeline.lastRound,
  });
  const pace = Object.assign(byId<HTMLSelectElement>("pace"), { value: timeline.pace });
  on("seek", "input", () => timeline.seek(seek.valueAsNumber), signal);
  on("pace", "change", () => (timeline.pace = Number(pace.value)), signal);
}

export function wireButtons(match: Match, board: Board, sheet: Sheet, signal: AbortSignal): void {
  const screen = byId("match");
  const actions: Record<string, () => unknown> = {
    back: () => (match.timeline ? history.back() : go("menu")),
    mute: () => choose({ sound: choices.sound === "on" ? "off" : "on" }),
    fullscreen: toggleFullscreen,
    details: () => (byId("details").ariaExpanded = String(screen.classList.toggle("detailed"))),
    pause: sheet.toggle,
    resume: sheet.toggle,
    again: () => match.deeds.again?.run(),
    "to-lobby": () => match.deeds.lobby?.(),
    save: () => save(match),
    "save-replay": () => save(match),
    "sheet-settings": openSettings,
    quit,
    "zoom-in": () => board.zoomBy(ZOOM_STEP),
    "zoom-out": () => board.zoomBy(1 / ZOOM_STEP),
  };
  for (const [id, action] of Object.entries(actions)) on(id, "click", action, signal);
  wireTimeline(match, signal);
  byId("fullscreen").hidden = !document.fullscreenEnabled;
  followChoices(
    () => (choices.sound === "on" ? setIcon("mute", "sound", "Mute") : setIcon("mute", "muted", "Unmute")),
    signal,
  );
  addEventListener("keydown", pressKey, { signal });
  // A button that kept the focus after a click would take Space from the weapons.
  const dropFocus = ({ detail, target }: MouseEvent): unknown =>
    detail > 0 && (target as Element).closest<HTMLElement>("button, summary")?.blur();
  screen.addEventListener("click", dropFocus, { signal });
}
