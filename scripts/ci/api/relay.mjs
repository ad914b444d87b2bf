import { generateLevel } from "liquid-lockstep";
import { createRoom } from "liquid-lockstep/net";
import { startRelay } from "liquid-lockstep/node";

const ROUTES = ["/health", "/rooms", "/info"];

/** A JSON value with the name of its type in place of each leaf. */
function shapeOf(value) {
  if (Array.isArray(value)) return value.map(shapeOf);
  if (value === null || typeof value !== "object") return value === null ? "null" : typeof value;
  const keys = Object.keys(value).sort();
  return Object.fromEntries(keys.map((key) => [key, shapeOf(value[key])]));
}

/** What each HTTP route of a relay with one room answers. */
export async function listRelay() {
  const relay = await startRelay({ port: 0, publicUrl: "wss://a.example", knownRelays: ["wss://b.example"] });
  try {
    const session = await createRoom(relay.sequencer, { level: generateLevel("arena"), threads: false });
    const describe = async (route) => {
      const response = await fetch(relay.url.replace("ws:", "http:") + route);
      return `GET ${route}: ${response.status} ${JSON.stringify(shapeOf(await response.json()), null, 2)}\n`;
    };
    return (await Promise.all(ROUTES.map(describe)).finally(() => session.close())).join("\n");
  } finally {
    await relay.close();
  }
}
