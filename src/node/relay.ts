import { once } from "node:events";
import { createServer as createHttpServer, type IncomingMessage, type ServerResponse } from "node:http";
import { createServer as createTcpServer, type AddressInfo, type Server, type Socket } from "node:net";
import { getSystemErrorMap } from "node:util";
import { WebSocketServer } from "ws";
import { LockstepError, messageOf } from "../base/errors.js";
import { checkInteger } from "../base/integers.js";
import { checkOptionNames } from "../base/options.js";
import { printable, quote } from "../base/text.js";
import { encodeClose } from "../engine/net/protocol/control.js";
import { resolveLimits } from "../engine/net/sequencer/limits.js";
import { callListener } from "../engine/net/listeners.js";
import { createSequencer, type Sequencer, type SequencerOptions } from "../engine/net/sequencer/sequencer.js";
import type { Transport } from "../engine/net/transport/transport.js";
import { PROTOCOL_VERSION } from "../engine/net/protocol/wire.js";
import { LINGER_MS, tcpTransport } from "./tcp.js";
import { WS_OPTIONS, wsTransport } from "./websocket.js";

/** The port that Liquid War 6 uses, and a relay unless told otherwise. */
export const DEFAULT_PORT = 8056;
/** Enough for a few full rooms behind one router. */
export const DEFAULT_CONNECTIONS_PER_ADDRESS = 128;
/** Sockets allowed past a limit on connections, so that HTTP still answers and the refused can be told why. */
const SPARE_SOCKETS = 64;
/** How often the HTTP server looks for requests that have taken too long. */
const HTTP_CHECK_MS = 1000;

/** Options of {@link startRelay}. */
export interface RelayOptions extends SequencerOptions {
  /** The address to listen on. Default `"127.0.0.1"`, which only this machine can reach. */
  readonly host?: string;
  /** The port for WebSocket and HTTP. Default 8056; 0 takes a free one. */
  readonly port?: number;
  /** A port for plain TCP as well; 0 takes a free one. Default: none. */
  readonly tcpPort?: number;
  /** Connections from one address (`too-many-connections`). Default 128. Raise it behind a proxy. */
  readonly connectionsPerAddress?: number;
}

/** A sequencer on the network. */
export interface Relay {
  /** Such as `ws://127.0.0.1:8056`. The same port answers `GET /rooms` and `GET /health`. */
  readonly url: string;
  /** Such as `tcp://127.0.0.1:8057`, if `tcpPort` was given. */
  readonly tcpUrl: string | undefined;
  /** A player in the relay's own process can join through it. */
  readonly sequencer: Sequencer;
  /** Tells all peers, and resolves once every socket is closed, within two seconds. It may be called again. */
  close(): Promise<void>;
}

function answer(sequencer: Sequencer, request: IncomingMessage, response: ServerResponse): void {
  const reply = (status: number, body?: object): void => {
    response.writeHead(status, {
      "content-type": "application/json; charset=utf-8",
      "x-content-type-options": "nosniff",
      "cache-control": "no-store",
      "access-control-allow-origin": "*",
      allow: "GET, HEAD, OPTIONS",
      // One answer to a connection, so that requests in a pipeline cannot pile their answers up.
      connection: "close",
    });
    response.end(body && JSON.stringify(body));
  };
  const [path] = (request.url ?? "").split("?", 1);
  if (path !== "/rooms" && path !== "/health") return reply(404, { error: "a relay has /rooms and /health" });
  if (request.method === "OPTIONS") return reply(204);
  if (request.method !== "GET" && request.method !== "HEAD") return reply(405, { error: "use GET" });
  const rooms = sequencer.rooms();
  if (path === "/rooms") return reply(200, { protocol: PROTOCOL_VERSION, rooms });
  reply(200, {
    status: "ok",
    protocol: PROTOCOL_VERSION,
    rooms: rooms.length,
    connections: sequencer.connections,
  });
}

/** Resolves to `host:port`. */
async function listen(server: Server, host: string, port: number): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (cause) {
    const reason =
      getSystemErrorMap().get((cause as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? messageOf(cause);
    throw new LockstepError("cannot-listen", printable(`cannot listen on ${host} port ${port}: ${reason}`), {
      cause,
    });
  }
  // Running out of file descriptors fails one accept; it must not end the relay.
  server.on("error", () => {});
  const bound = server.address() as AddressInfo;
  return `${bound.family === "IPv6" ? `[${bound.address}]` : bound.address}:${bound.port}`;
}

/** All of a relay's sockets, by address. */
class Sockets {
  readonly #byAddress = new Map<string, Set<Socket>>();

  /** Notes a new socket, and returns how many its address has. */
  add(socket: Socket): number {
    const address = socket.remoteAddress ?? "";
    const sockets = this.#byAddress.get(address) ?? new Set();
    this.#byAddress.set(address, sockets.add(socket));
    socket.once(
      "close",
      () => sockets.delete(socket) && sockets.size === 0 && this.#byAddress.delete(address),
    );
    return sockets.size;
  }

  countLike(socket: Socket): number {
    return this.#byAddress.get(socket.remoteAddress ?? "")?.size ?? 0;
  }

  destroyAll(): void {
    for (const sockets of this.#byAddress.values()) for (const socket of sockets) socket.destroy();
  }
}

/**
 * Starts a relay: a sequencer that peers reach over WebSocket, and over TCP if asked. It has no TLS of its
 * own; put a proxy in front for `wss:`.
 *
 * Rejects with a LockstepError: `bad-argument` for a bad option, `cannot-listen` with the system's reason.
 */
export async function startRelay(options: RelayOptions = {}): Promise<Relay> {
  checkOptionNames(options, [
    "host",
    "port",
    "tcpPort",
    "connectionsPerAddress",
    "limits",
    "clock",
    "onEvent",
  ]);
  const {
    host = "127.0.0.1",
    connectionsPerAddress = DEFAULT_CONNECTIONS_PER_ADDRESS,
    clock,
    onEvent,
  } = options;
  // To Node an empty host means every address, which nobody should get by accident.
  if (typeof host !== "string" || host.trim() === "") {
    throw new LockstepError("bad-argument", `host must be an address or a name, not ${quote(host)}`);
  }
  const port = checkInteger("port", options.port ?? DEFAULT_PORT, 0, 65_535);
  const tcpPort =
    options.tcpPort === undefined ? undefined : checkInteger("tcpPort", options.tcpPort, 0, 65_535);
  checkInteger("connectionsPerAddress", connectionsPerAddress, 1, Number.MAX_SAFE_INTEGER);
  const limits = resolveLimits(options.limits);
  const sequencer = createSequencer({ limits, clock, onEvent });
  const sockets = new Sockets();

  function admit(socket: Socket, transport: Transport): void {
    if (sockets.countLike(socket) <= connectionsPerAddress) return sequencer.accept(transport);
    const code = "too-many-connections";
    const message = `more than ${connectionsPerAddress} connections from one address`;
    transport.send(encodeClose(new LockstepError(code, message)));
    transport.close();
    if (onEvent) callListener(onEvent, { type: "refused", code, message });
  }

  const patience = Math.min(limits.handshakeMs, 2 ** 31 - 1);
  const http = createHttpServer(
    { headersTimeout: patience, requestTimeout: patience, connectionsCheckingInterval: HTTP_CHECK_MS },
    (request, response) => answer(sequencer, request, response),
  ).setTimeout(patience);
  http.maxRequestsPerSocket = 1;
  const upgrader = new WebSocketServer({ ...WS_OPTIONS, noServer: true, clientTracking: false });
  http.on("upgrade", (request, socket, head) =>
    upgrader.handleUpgrade(request, socket, head, (webSocket) =>
      admit(socket as Socket, wsTransport(webSocket, limits.messagesPerSecond)),
    ),
  );
  const tcp = createTcpServer();
  for (const server of [http, tcp]) {
    server.maxConnections = limits.connections + SPARE_SOCKETS;
    server.on("connection", (socket: Socket) => {
      if (sockets.add(socket) > connectionsPerAddress + SPARE_SOCKETS) socket.destroy();
      else if (server === tcp) admit(socket, tcpTransport(socket));
    });
  }

  let closing: Promise<void> | undefined;
  async function shutDown(): Promise<void> {
    const stopped = [http, tcp].map((server) => new Promise((resolve) => server.close(resolve)));
    sequencer.close();
    http.closeAllConnections();
    const timer = setTimeout(() => sockets.destroyAll(), LINGER_MS);
    await Promise.all(stopped);
    clearTimeout(timer);
  }

  try {
    const url = `ws://${await listen(http, host, port)}`;
    const tcpUrl = tcpPort === undefined ? undefined : `tcp://${await listen(tcp, host, tcpPort)}`;
    return { url, tcpUrl, sequencer, close: () => (closing ??= shutDown()) };
  } catch (error) {
    await shutDown();
    throw error;
  }
}
