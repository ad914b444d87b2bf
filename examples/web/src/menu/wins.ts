// How often the player has beaten the bots on each map.
import { recall, remember } from "../page/storage.js";

export function winsOn(title: string): number {
  return Number(recall("localStorage", `wins:${title}`)) || 0;
}

export function countWin(title: string): void {
  remember("localStorage", `wins:${title}`, winsOn(title) + 1);
}
