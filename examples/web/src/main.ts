import { fileKindOf, type MapSource } from "liquid-lockstep";
import { byId, hideToast, randomHex, showFault } from "./dom.js";
import type { Match } from "./match.js";
import { addOwnMap, currentChoice, fillMenu } from "./menu.js";
import { play } from "./play.js";
import { startReplay } from "./replay.js";
import { startSolo } from "./solo.js";

/** Enough of a file's start to tell a replay from a map. */
const HEAD_BYTES = 64;

let current: { match: Match; restart: () => Promise<Match>; stop: AbortController } | undefined;
/** Counts the player's requests, so that a match that is slow to start gives way to a later one. */
let requests = 0;

function show(match: Match | undefined): void {
  byId("menu").hidden = match !== undefined;
  byId("match").hidden = match === undefined;
  history.replaceState(null, "", match?.link ?? location.pathname);
  (document.activeElement as HTMLElement | null)?.blur();
  scrollTo(0, 0);
}

function leave(): void {
  requests++;
  current?.stop.abort();
  current?.match.close();
  current = undefined;
  show(undefined);
}

/** Starts a match. If that fails, the page says why and stays as it is. */
async function enter(start: () => Promise<Match>): Promise<void> {
  const request = ++requests;
  const match = await start().catch(showFault);
  if (!match) return;
  if (request !== requests) return match.close();
  leave();
  hideToast();
  current = { match, restart: start, stop: new AbortController() };
  show(match);
  play(match, current.stop.signal);
}

/** Opens what the player dropped or picked. A folder must reach the loader before anything is awaited. */
async function open(files: File[], source: MapSource, isFolder: boolean): Promise<void> {
  if (files.length === 0) return;
  if (files.length === 1 && !isFolder) {
    const [file] = files;
    const isReplay = fileKindOf(new Uint8Array(await file.slice(0, HEAD_BYTES).arrayBuffer())) === "replay";
    if (isReplay) return enter(async () => startReplay(new Uint8Array(await file.arrayBuffer())));
    await addOwnMap(files);
  } else {
    await addOwnMap(source);
  }
  leave();
}

/** The network code is fetched only for those who play online. */
async function join(room: string): Promise<Match> {
  const { startOnline } = await import("./online.js");
  return startOnline(room, currentChoice());
}

function onSubmit(id: string, start: () => Promise<Match>): void {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    void enter(start);
  });
}

const room = byId<HTMLInputElement>("room");
const picker = byId<HTMLInputElement>("file");

addEventListener("error", (event) => showFault(event.error ?? event.message));
addEventListener("unhandledrejection", (event) => showFault(event.reason));
addEventListener("pagehide", () => current?.match.close());
addEventListener("pageshow", (event) => event.persisted && leave());

onSubmit("solo", () => startSolo(currentChoice()));
onSubmit("online", () => join(room.value.trim()));
byId("leave").onclick = leave;
byId("again").onclick = () => current && enter(current.restart);
byId("watch").onclick = () => {
  const replay = current?.match.record();
  return replay && enter(async () => startReplay(await replay));
};

picker.onchange = () => {
  const files = [...(picker.files ?? [])];
  picker.value = "";
  open(files, files, false).catch(showFault);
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
  const isFolder = [...drop.items].some((item) => item.webkitGetAsEntry()?.isDirectory);
  open([...drop.files], drop, isFolder).catch(showFault);
});

const invitation = new URLSearchParams(location.search).get("room");
room.value = invitation ?? `room-${randomHex(4)}`;
await fillMenu();
if (invitation) await enter(() => join(invitation));
