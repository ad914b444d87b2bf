import type WebSocket from "ws";
import { Allowance, DEFAULT_LIMITS } from "../engine/net/sequencer/limits.js";
import { Inbox, MAX_MESSAGE_BYTES, TOO_LARGE, type Transport } from "../engine/net/transport/transport.js";
import { socketTransport } from "../engine/net/transport/websocket.js";
import { LINGER_MS, weighWrites } from "./tcp.js";

/** The options for `ws` that {@link wsTransport} counts on. By default it takes messages of 100 MiB. */
export const WS_OPTIONS = {
  maxPayload: MAX_MESSAGE_BYTES,
  // Without a limit, one message could be any number of empty frames, which no rate would count.
  maxFragments: 128,
  perMessageDeflate: false,
  autoPong: false,
} as const;

/**
 * A transport of a `ws` socket. It limits the WebSocket's own pings and pongs, which no listener sees, and
 * does not wait half a minute for a silent peer to agree to close.
 */
export function wsTransport(socket: WebSocket, pingsPerSecond = DEFAULT_LIMITS.messagesPerSecond): Transport {
  const inbox = new Inbox();
  // This comes before the transport's own listener, which would take any error for a broken connection.
  socket.on("error", ({ code, message }: NodeJS.ErrnoException) => {
    if (code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH") inbox.close(TOO_LARGE, "too-large");
    else if (code?.startsWith("WS_ERR_")) inbox.close(message, "bad-message");
  });
  const transport = socketTransport(socket, inbox);
  // Buffers are views of what was read, where ArrayBuffers would be copies.
  socket.binaryType = "nodebuffer";

  let lingering: NodeJS.Timeout | undefined;
  socket.once("close", () => clearTimeout(lingering));
  function close(): void {
    transport.close();
    if (socket.readyState === socket.CLOSED) return;
    lingering ??= setTimeout(() => socket.terminate(), LINGER_MS).unref();
  }

  const pings = new Allowance(pingsPerSecond, performance.now());
  function countPing(): void {
    if (inbox.closed || pings.spend(1, performance.now())) return;
    inbox.close(`more than ${pingsPerSecond} WebSocket pings and pongs a second`, "too-fast");
    close();
  }
  socket.on("ping", countPing).on("pong", countPing);
  // Pongs for a peer that does not read would pile up, so `ws` is told not to send them by itself.
  socket.on("ping", (data) => !inbox.closed && socket.bufferedAmount === 0 && socket.pong(data));

  return weighWrites({
    send: transport.send,
    listen: transport.listen,
    close,
    get backlog() {
      return socket.bufferedAmount;
    },
  });
}
