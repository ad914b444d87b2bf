// Plays king of the hill online. Start a relay, and open the page in two tabs.
import { joinRoom } from "liquid-lockstep/engine";
import { createDisplay } from "liquid-lockstep/render";
import { GOAL, HILL, hill, map } from "./game.js";

const query = new URLSearchParams(location.search);
const relay = query.get("relay") ?? `ws://${location.hostname}:8056`;
const create = { maxPlayers: 10 };
export const match = await joinRoom(relay, { game: hill, room: query.get("room") ?? "hill", create });
const [canvas, scores, ring, gift] = ["canvas", "p", "#hill", "#gift"].map((it) =>
  document.querySelector(it),
);
const display = createDisplay(canvas, map, { backend: query.get("backend") ?? undefined });
canvas.onpointermove = (event) => match.setInput(display.cellAt(event));

function place(circle, { x = 0, y = 0, radius = 0 } = {}) {
  for (const [name, value] of Object.entries({ cx: x, cy: y, r: radius })) circle.setAttribute(name, value);
}
place(ring, HILL);
requestAnimationFrame(function draw() {
  const { state, parts, outcome } = match.pilot.draft();
  display.draw(parts.war);
  place(gift, state.gift);
  ring.style.fill = state.king ?? "none";
  const teams = [...state.teams].map(
    ([id, { color, score }]) => `${id === match.node ? "you" : color} ${score}`,
  );
  scores.textContent = `${outcome ? "Game over" : `Hold the hill for ${GOAL}`}: ${teams.join(", ")}`;
  requestAnimationFrame(draw);
});
