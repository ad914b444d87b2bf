// Two peers in Node, one of them on worker threads. The second joins late, and they compare checksums.
import { setTimeout } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { createSequencer, joinRoom } from "liquid-lockstep/engine";
import { hockey } from "./game.js";

const sequencer = createSequencer();
const first = await joinRoom(sequencer, { game: hockey, room: "rink", create: {} });
first.setInput({ x: 1, y: 0 });
await setTimeout(500);

const worker = () => new Worker(new URL("worker.js", import.meta.url));
const second = await joinRoom(sequencer, { game: hockey, room: "rink", worker });
second.setInput({ x: -1, y: 1 });

const round = second.startRound + 60;
for (const { pilot } of [first, second]) {
  while (!pilot.checksumsAt(round)) await setTimeout(50);
  console.log(`${pilot.threads ? "on threads" : "inline"}: ${pilot.checksumsAt(round).checksum}`);
}
await Promise.all([first.close(), second.close()]);
sequencer.close();
