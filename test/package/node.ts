// A user's program for Node. Every entry point must load, and its types compile without those of the DOM.
import * as math from "liquid-lockstep/math";
import * as net from "liquid-lockstep/net";
import * as node from "liquid-lockstep/node";
import * as render from "liquid-lockstep/render";
import * as testing from "liquid-lockstep/testing";
import { play } from "./play.js";
import { survey } from "./survey.js";

// The compiler would drop an import that nothing uses.
export const entryPoints = [math, net, node, render, testing];

console.log(JSON.stringify({ pilot: await play(), survey: await survey("./public") }));
