import type { Palette } from "liquid-lockstep/render";
import { byId } from "./dom.js";

const KEY = "liquid-lockstep-colorblind";
const box = byId<HTMLInputElement>("colorblind");

try {
  box.checked = localStorage.getItem(KEY) === "true";
  box.addEventListener("change", () => localStorage.setItem(KEY, String(box.checked)));
} catch {
  // Where storage is blocked, the choice lasts as long as the page.
}

export function currentPalette(): Palette {
  return box.checked ? "colorblind" : "standard";
}
