// Keeps the editor's drawing across reloads.
import { deflateSync, inflateSync } from "fflate";
import { fromHexa, toHexa } from "liquid-lockstep";
import { recall, remember } from "../page/storage.js";
import { randomSketch } from "./sketch.js";

export interface Draft {
  cells: Uint8Array;
  title: string;
  wraps: boolean;
}

export function loadDraft(): Draft {
  const stored = recall<Omit<Draft, "cells"> & { cells: string }>("localStorage", "draft");
  if (stored) return { ...stored, cells: inflateSync(fromHexa(stored.cells)) };
  return { cells: randomSketch("arena", "first"), title: "My map", wraps: false };
}

export function saveDraft(draft: Draft): void {
  remember("localStorage", "draft", { ...draft, cells: toHexa(deflateSync(draft.cells)) });
}
