// A user's program for Node. Every entry point must load, and its types compile without those of the DOM.
import { Worker } from "node:worker_threads";
import * as net from "liquid-lockstep/net";
import * as node from "liquid-lockstep/node";
import * as render from "liquid-lockstep/render";
import * as testing from "liquid-lockstep/testing";
import { playOwnGame } from "./own-game.js";
import { play } from "./play.js";
import { survey } from "./survey.js";

// The compiler would drop an import that nothing uses.
export const entryPoints = [net, node, render, testing];

const own = await playOwnGame(() => new Worker(new URL("./own-game-worker.js", import.meta.url)));
console.log(JSON.stringify({ own, pilot: await play(), survey: await survey("./public") }));
