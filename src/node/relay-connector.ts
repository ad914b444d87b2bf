// How a session in Node reaches a relay.
import { connect, isIP } from "node:net";
import { connect as connectSecurely } from "node:tls";
import WebSocket from "ws";
import { LockstepError } from "../base/errors.js";
import { quote } from "../base/text.js";
import type { Connector } from "../engine/net/transport/transport.js";
import { relayUrl } from "../engine/net/transport/websocket.js";
import { tcpTransport } from "./tcp.js";
import { WS_OPTIONS, wsTransport } from "./websocket.js";

/**
 * The way to a relay from Node, for `joinRoom` and `createRoom`: over WebSocket for a `ws:`, `wss:`, `http:`
 * or `https:` URL, and over TCP for `tcp://host:port` or `tls://host:port`.
 *
 * @throws LockstepError `bad-argument` for any other URL.
 */
export function relayConnector(url: string | URL): Connector {
  const text = String(url).trim();
  if (!/^(tcp|tls):/i.test(text)) {
    const address = relayUrl(url, "ws");
    return { connect: () => wsTransport(new WebSocket(address, WS_OPTIONS)) };
  }
  const parsed = URL.canParse(text) ? new URL(text) : undefined;
  if (!parsed?.hostname || !parsed.port) {
    throw new LockstepError("bad-argument", `expected a URL such as tcp://127.0.0.1:8057, not ${quote(url)}`);
  }
  const place = { host: parsed.hostname.replace(/^\[|\]$/g, ""), port: Number(parsed.port) };
  if (parsed.protocol === "tcp:") return { connect: () => tcpTransport(connect(place)) };
  const servername = isIP(place.host) ? undefined : place.host;
  return { connect: () => tcpTransport(connectSecurely({ ...place, servername })) };
}
