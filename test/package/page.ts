// A user's page. Every entry point but Node's must load, and its types compile without those of Node.
import { loadMap, type MapSource } from "liquid-lockstep";
import * as net from "liquid-lockstep/net";
import * as render from "liquid-lockstep/render";
import * as testing from "liquid-lockstep/testing";
import { playOwnGame } from "./own-game.js";
import { play } from "./play.js";
import { survey } from "./survey.js";

function surveyOnWorker(): Promise<unknown> {
  const worker = new Worker(new URL("./survey-worker.ts", import.meta.url), { type: "module" });
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => reject(new Error(`the worker failed: ${message}`));
  });
}

/** Kills the reference's worker in mid-game, as silently as a browser may. */
async function playAndKill() {
  const workers: { worker: Worker; url: string }[] = [];
  globalThis.Worker = class extends Worker {
    constructor(url: string | URL, options?: WorkerOptions) {
      super(url, options);
      const note = () => workers.push({ worker: this, url: String(url) });
      this.addEventListener("message", note, { once: true });
    }
  };
  return {
    threaded: await play({}, () => workers[0].worker.terminate()),
    inline: await play({ threads: false }),
    embedded: workers.map(({ url }) => url.startsWith("blob:")),
    shared: typeof SharedArrayBuffer,
  };
}

const checksumOf = async (source: MapSource | null) => source && (await loadMap(source)).checksum;
const input = document.body.appendChild(document.createElement("input"));
input.type = "file";
input.webkitdirectory = true;
const picked = new Promise((resolve) => (input.onchange = () => resolve(checksumOf(input.files))));
const dropped = new Promise((resolve) => {
  document.ondragover = (event) => event.preventDefault();
  document.ondrop = (event) => {
    event.preventDefault();
    resolve(checksumOf(event.dataTransfer));
  };
});

const checks = {
  pilot: playAndKill,
  own: () =>
    playOwnGame(() => new Worker(new URL("./own-game-worker.ts", import.meta.url), { type: "module" })),
  handedIn: () =>
    play({ worker: () => new Worker(new URL("./handed-in-worker.ts", import.meta.url), { type: "module" }) }),
  surveys: () => Promise.all([survey(""), surveyOnWorker()]),
  givenFolders: () => Promise.all([picked, dropped]),
};
// A bundler would drop an entry point that nothing uses.
Object.assign(globalThis, { checks, entryPoints: [net, render, testing] });
