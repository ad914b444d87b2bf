import type WebSocket from "ws";
import { MAX_MESSAGE_BYTES, type Transport } from "../net/transport.js";
import { webSocketTransport } from "../net/websocket.js";
import { LINGER_MS } from "./tcp.js";

/** A transport of a `ws` socket that does not wait half a minute for a silent peer to agree to close. */
export function wsTransport(socket: WebSocket): Transport {
  let tooLarge = false;
  socket.on(
    "error",
    ({ code }: NodeJS.ErrnoException) => (tooLarge = code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH"),
  );
  const transport = webSocketTransport(socket);
  // Buffers are views of what was read, where ArrayBuffers would be copies.
  socket.binaryType = "nodebuffer";
  return {
    send: transport.send,
    listen: (listener) =>
      transport.listen({
        message: (data) => listener.message(data),
        close(reason) {
          // `ws` refuses such a message unread. A stand-in has the listener treat the sender as an offender.
          if (tooLarge) listener.message(new Uint8Array(MAX_MESSAGE_BYTES + 1));
          listener.close(reason);
        },
      }),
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
