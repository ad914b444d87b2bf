import type WebSocket from "ws";
import { MAX_MESSAGE_BYTES, type Transport } from "../net/transport.js";
import { webSocketTransport } from "../net/websocket.js";
import { LINGER_MS, weighWrites } from "./tcp.js";

/** The options for `ws` that {@link wsTransport} counts on. By default it takes messages of 100 MiB. */
export const WS_OPTIONS = {
  maxPayload: MAX_MESSAGE_BYTES,
  perMessageDeflate: false,
  autoPong: false,
} as const;

/** A transport of a `ws` socket that does not wait half a minute for a silent peer to agree to close. */
export function wsTransport(socket: WebSocket): Transport {
  // Pongs for a peer that does not read would pile up, so `ws` is told not to send them by itself.
  socket.on("ping", (data) => socket.bufferedAmount === 0 && socket.pong(data));
  let tooLarge = false;
  socket.on(
    "error",
    ({ code }: NodeJS.ErrnoException) => (tooLarge = code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH"),
  );
  const transport = webSocketTransport(socket);
  // Buffers are views of what was read, where ArrayBuffers would be copies.
  socket.binaryType = "nodebuffer";
  return weighWrites({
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
  });
}
