// Plays crate hockey on worker threads: alone, or with ?room=NAME online.
import { joinRoom, playLocal } from "liquid-lockstep/engine";
import { HEIGHT, hockey, WIDTH } from "./game.js";

const query = new URLSearchParams(location.search);
const [room, relay] = [query.get("room"), query.get("relay") ?? `ws://${location.hostname}:8056`];
const worker = () => new Worker(new URL("worker.js", import.meta.url), { type: "module" });
export const match = await (room
  ? joinRoom(relay, { game: hockey, room, create: {}, worker })
  : playLocal(hockey, { worker }));

const held = { ArrowLeft: 0, ArrowRight: 0, ArrowUp: 0, ArrowDown: 0 };
onkeydown = onkeyup = ({ type, code }) => {
  held[code] = type === "keydown" ? 1 : 0;
  match.setInput({ x: held.ArrowRight - held.ArrowLeft, y: held.ArrowDown - held.ArrowUp });
};

const SIDES = ["#ff5470", "#3fb6ff"];
const canvas = document.querySelector("canvas");
const pen = canvas.getContext("2d");
function box({ x, y, angle = 0 }, width, height, rounding, color) {
  const scale = canvas.width / WIDTH;
  pen.setTransform(scale, 0, 0, scale, (x + WIDTH / 2) * scale, (y + HEIGHT / 2) * scale);
  pen.rotate(angle);
  pen.fillStyle = color;
  pen.beginPath();
  pen.roundRect(-width / 2, -height / 2, width, height, rounding);
  pen.fill();
}

requestAnimationFrame(function draw() {
  const { ball, crates, players, goals } = match.pilot.draft().state;
  box({ x: 0, y: 0 }, WIDTH, HEIGHT, 0, "#161b3a");
  SIDES.forEach((color, side) => box({ x: (side - 0.5) * WIDTH, y: 0 }, 1, HEIGHT, 0, color));
  for (const crate of crates) box(crate, 0.8, 0.8, 0.1, "#c99a5b");
  for (const player of players) box(player, 1.4, 1.4, 0.7, SIDES[player.side]);
  box(ball, 1, 1, 0.5, "white");
  document.querySelector("output").textContent = goals.join(" : ");
  requestAnimationFrame(draw);
});
