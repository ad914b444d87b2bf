// All that the player has chosen. It is kept across maps and reloads.
import { COLORS } from "liquid-lockstep";
import type { Palette } from "liquid-lockstep/render";
import { recall, remember } from "./storage.js";

const DEFAULTS = {
  map: "arena",
  players: "1",
  color: "red",
  color2: "blue",
  mode: "map",
  seconds: "180",
  bots: "map",
  roomBots: "0",
  skill: "map",
  name: "",
  relay: "",
  sound: "on",
  graphics: "auto",
  palette: "standard",
};

export type Choices = typeof DEFAULTS;
type Key = keyof Choices;

const numbers = Object.fromEntries(Array.from({ length: 9 }, (_, n) => [n + 1, String(n + 1)]));
const colors = Object.fromEntries(COLORS.map((color) => [color, color]));

/** The values that a choice can have, with their labels. The other choices are free text. */
export const OPTIONS: Partial<Record<Key, Record<string, string>>> = {
  players: { 1: "One", 2: "Two" },
  color: colors,
  color2: colors,
  mode: { respawn: "Respawns", last: "Last team standing", map: "The map's" },
  seconds: { 60: "1 minute", 180: "3 minutes", 300: "5 minutes", 600: "10 minutes", map: "The map's" },
  bots: { ...numbers, 0: "None", map: "The map's" },
  roomBots: { ...numbers, 0: "None" },
  skill: { map: "Mixed", idiot: "Easy", follow: "Tough", brute: "Ruthless" },
  sound: { on: "On", off: "Off" },
  graphics: { auto: "Automatic", smooth: "Smooth (WebGL)", fast: "Fast (canvas)" },
  palette: { standard: "Standard", colorblind: "Colour-blind", classic: "Classic" },
};

const current = { ...DEFAULTS };
const changes = new EventTarget();
const stored = recall<Partial<Record<Key, unknown>>>("localStorage", "choices");
for (const key of Object.keys(DEFAULTS) as Key[]) {
  const value = stored?.[key];
  if (typeof value === "string" && (!OPTIONS[key] || Object.hasOwn(OPTIONS[key], value)))
    current[key] = value;
}

export const choices: Readonly<Choices> = current;

export function choose(changed: Partial<Choices>): void {
  remember("localStorage", "choices", Object.assign(current, changed));
  changes.dispatchEvent(new Event("change"));
}

/** Calls `listener` now, and after each change. */
export function followChoices(listener: () => void, signal?: AbortSignal): void {
  changes.addEventListener("change", listener, { signal });
  listener();
}

export function currentPalette(): Palette {
  return choices.palette as Palette;
}

export function optionsFor(key: Key): HTMLOptionElement[] {
  return Object.entries(OPTIONS[key] ?? {}).map(([value, label]) => new Option(label, value));
}

/** Ties each control under `root` that has a `data-choice` to the choice of that name. */
export function bindChoices(root: HTMLElement): void {
  for (const control of root.querySelectorAll<HTMLInputElement | HTMLSelectElement>("[data-choice]")) {
    const key = control.dataset.choice as Key;
    control.append(...optionsFor(key));
    control.addEventListener("change", () => choose({ [key]: control.value.trim() }));
    followChoices(() => (control.value = choices[key]));
  }
}
