// Opens the maps and replays that the player drops on the page or picks.
import { fileKindOf, loadMap, type MapSource } from "liquid-lockstep";
import { byId } from "../page/dom.js";
import { go } from "../page/screens.js";
import { hideToast, showFault, toast } from "../page/toast.js";
import { watchReplay } from "../play/play.js";
import { addOwnMap } from "./catalog.js";

/** Enough of a file's start to tell a replay from a map. */
const HEAD_BYTES = 64;

async function openMap(source: MapSource): Promise<void> {
  const map = await loadMap(source, {
    onProgress: ({ fraction }) => toast(`Loading the map: ${Math.round(fraction * 100)}%`),
  });
  if (map.warnings.length > 0) toast(map.warnings[0]);
  else hideToast();
  await addOwnMap(map);
  go("menu");
}

async function openFiles(files: File[]): Promise<void> {
  if (files.length === 0) return;
  const head = new Uint8Array(await files[0].slice(0, HEAD_BYTES).arrayBuffer());
  if (files.length > 1 || fileKindOf(head) !== "replay") return openMap(files);
  await watchReplay(new Uint8Array(await files[0].arrayBuffer()));
}

export function listenForFiles(): void {
  const picker = byId<HTMLInputElement>("file");
  picker.onchange = () => {
    openFiles([...(picker.files ?? [])]).catch(showFault);
    picker.value = "";
  };
  addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    const drop = event.dataTransfer;
    if (!drop) return;
    // A folder must reach the loader before anything is awaited.
    const isFolder = [...drop.items].some((item) => item.webkitGetAsEntry()?.isDirectory);
    (isFolder ? openMap(drop) : openFiles([...drop.files])).catch(showFault);
  });
}
