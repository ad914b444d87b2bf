// The map editor's screen: draw, play at once, or save a zip that loads like any map.
import { zipSync } from "fflate";
import { loadMap } from "liquid-lockstep";
import { addOwnMap } from "../maps/catalog.js";
import { playSolo } from "../match/solo-live.js";
import { byId, download, mount, on } from "../page/dom.js";
import { showKept } from "../page/kept.js";
import { go, reveal } from "../page/screens.js";
import { randomHex } from "../page/text.js";
import { loadDraft, saveDraft } from "./draft.js";
import { showDraft } from "./easel.js";
import "./editor.css";
import html from "./editor.html?raw";
import { mapFiles } from "./map-files.js";
import { listenForPen } from "./pen.js";
import { emptySketch, HEIGHT, levelOf, randomSketch, stroke, WIDTH, type Material } from "./sketch.js";

const MAX_UNDO = 50;
const RANDOM_KINDS = ["caves", "maze", "arena"] as const;

mount(html);
const canvas = Object.assign(byId<HTMLCanvasElement>("sketch"), { width: WIDTH, height: HEIGHT });
const field = (id: string): HTMLInputElement => byId(id);
const draft = loadDraft();
const earlier: Uint8Array[] = [];
let shuffles = 0;
let frame = 0;

function redraw(): void {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => showDraft(canvas, draft));
}

function commit(): void {
  Object.assign(draft, { title: field("map-title").value.trim() || "My map", wraps: field("wraps").checked });
  saveDraft(draft);
  redraw();
}

function keepForUndo(): void {
  if (earlier.push(draft.cells.slice()) > MAX_UNDO) earlier.shift();
}

function replace(cells: Uint8Array): void {
  keepForUndo();
  draft.cells = cells;
  commit();
}

function undo(): void {
  draft.cells = earlier.pop() ?? draft.cells;
  commit();
}

function sizeNib(): void {
  byId("nib").style.width = `${(100 * (2 * field("radius").valueAsNumber + 1)) / WIDTH}%`;
}

/** Puts the drawing among the menu's maps, and returns its files. */
async function publish(): Promise<Record<string, Uint8Array>> {
  commit();
  if (!levelOf(draft.cells, draft.wraps)) throw new Error("The map is all wall. Draw some floor.");
  const files = mapFiles(draft.cells, draft.title, draft.wraps);
  await addOwnMap(await loadMap(files));
  return files;
}

async function save(): Promise<void> {
  const files = await publish();
  const name =
    draft.title
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join("-") ?? "map";
  download(`${name}.zip`, zipSync({ [name]: files }));
}

export function showEditor(signal: AbortSignal): void {
  reveal("editor", "sketch");
  showKept(signal);
  redraw();
  const undoByKey = ({ ctrlKey, metaKey, key, target }: KeyboardEvent): unknown =>
    (ctrlKey || metaKey) && key === "z" && target !== field("map-title") && undo();
  addEventListener("keydown", undoByKey, { signal });
}

field("map-title").value = draft.title;
field("wraps").checked = draft.wraps;
sizeNib();
listenForPen(canvas, {
  begin: keepForUndo,
  draw(from, to, erases) {
    const chosen = byId("materials").querySelector<HTMLInputElement>(":checked")?.value as Material;
    const brush = { radius: field("radius").valueAsNumber, mirrors: field("mirrors").checked };
    stroke(draft.cells, from, to, { ...brush, material: erases ? "floor" : chosen });
    redraw();
  },
  end: commit,
});
on("radius", "input", sizeNib);
on("wraps", "change", commit);
on("map-title", "change", commit);
on("undo", "click", undo);
on("clear", "click", () => replace(emptySketch()));
on("shuffle", "click", () =>
  replace(randomSketch(RANDOM_KINDS[shuffles++ % RANDOM_KINDS.length], randomHex(8))),
);
on("try", "click", () => publish().then(playSolo));
on("export", "click", save);
on("editor-back", "click", () => go("menu"));
