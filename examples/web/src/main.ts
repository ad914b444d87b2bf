// Starts the page, and takes the player back to where a reload or an invitation points.
import { listenForPadsInMenus } from "./input/pad-menus.js";
import { loadCatalog } from "./maps/catalog.js";
import { listenForFiles } from "./maps/open-files.js";
import { resumeSolo } from "./match/solo-live.js";
import { showMenu } from "./menu/menu.js";
import { on } from "./page/dom.js";
import { go, goSomewhere, offer, screenBefore } from "./page/screens.js";
import { showFault } from "./page/toast.js";

// The network and the editor are fetched only for those who use them.
async function openRooms(): Promise<void> {
  offer("rooms", (await import("./online/rooms.js")).showRooms);
  go("rooms");
}

async function openEditor(): Promise<void> {
  offer("editor", (await import("./editor/editor.js")).showEditor);
  go("editor");
}

async function start(): Promise<void> {
  await loadCatalog();
  offer("menu", showMenu);

  listenForFiles();
  listenForPadsInMenus();
  on("online", "click", openRooms);
  on("edit", "click", openEditor);

  const query = new URLSearchParams(location.search);
  const room = query.get("room");
  if (room) return (await import("./online/door.js")).followLink(room, query.get("relay"));
  await resumeSolo();
  if (screenBefore === "rooms") await openRooms();
  else if (screenBefore === "editor") await openEditor();
  else if (screenBefore === "menu") go("menu");
}

addEventListener("error", (event) => showFault(event.error ?? event.message));
addEventListener("unhandledrejection", (event) => showFault(event.reason));
start().catch(showFault).finally(goSomewhere);
