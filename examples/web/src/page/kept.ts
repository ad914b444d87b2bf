// The bar over other screens that offers the way back to a live match or room.
import { byId, mount, on, setText } from "./dom.js";
import html from "./kept.html?raw";
import { currentLive, quit } from "./live.js";
import { go } from "./screens.js";

mount(html);
document.body.prepend(byId("kept"));
on("kept-return", "click", () => go("live"));
on("kept-quit", "click", quit);

/** Shows the bar, if there is anything to return to, until `signal` aborts. */
export function showKept(signal: AbortSignal): void {
  const live = currentLive();
  if (!live) return;
  setText("kept-summary", live.summary);
  byId("kept").hidden = false;
  byId("kept-return").focus();
  signal.addEventListener("abort", () => (byId("kept").hidden = true));
}
