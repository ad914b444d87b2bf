import type WebSocket from "ws";
import type { Transport } from "../net/transport.js";
import { webSocketTransport } from "../net/websocket.js";
import { LINGER_MS } from "./tcp.js";

/** A transport of a `ws` socket that does not wait half a minute for a silent peer to agree to close. */
export function wsTransport(socket: WebSocket): Transport {
  const transport = webSocketTransport(socket);
  // Buffers are views of what was read, where ArrayBuffers would be copies.
  socket.binaryType = "nodebuffer";
  return {
    send: transport.send,
    listen: transport.listen,
    close() {
      transport.close();
      if (socket.readyState === socket.CLOSED) return;
      const timer = setTimeout(() => socket.terminate(), LINGER_MS).unref();
      socket.once("close", () => clearTimeout(timer));
    },
    get backlog() {
      return socket.bufferedAmount;
    },
  };
}
