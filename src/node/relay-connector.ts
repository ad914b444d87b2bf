import { connect } from "node:net";
import WebSocket from "ws";
import { LockstepError } from "../base/errors.js";
import { quote } from "../base/text.js";
import type { Connector } from "../engine/net/transport/transport.js";
import { relayUrl } from "../engine/net/transport/websocket.js";
import { tcpTransport } from "./tcp.js";
import { WS_OPTIONS, wsTransport } from "./websocket.js";

/**
 * The way to a relay from Node, for `joinRoom` and `createRoom`: over WebSocket for a `ws:`, `wss:`, `http:`
 * or `https:` URL, and over TCP for `tcp://host:port`.
 *
 * @throws LockstepError `bad-argument` for any other URL.
 */
export function relayConnector(url: string | URL): Connector {
  const text = String(url).trim();
  if (!/^tcp:/i.test(text)) {
    const address = relayUrl(url, "ws");
    return { connect: () => wsTransport(new WebSocket(address, WS_OPTIONS)) };
  }
  const { hostname, port } = URL.canParse(text) ? new URL(text) : { hostname: "", port: "" };
  if (!hostname || !port) {
    throw new LockstepError("bad-argument", `expected a URL such as tcp://127.0.0.1:8057, not ${quote(url)}`);
  }
  return {
    connect: () => tcpTransport(connect({ host: hostname.replace(/^\[|\]$/g, ""), port: Number(port) })),
  };
}
