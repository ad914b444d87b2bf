// The soak's short visits: peers that come and go, requests, and garbage.
import { connect } from "node:net";
import { tcpTransport } from "liquid-lockstep/node";
import { webSocketTransport } from "liquid-lockstep/net";
import seedrandom from "seedrandom";
import WebSocket from "ws";
import { control, hello, KIND, plan } from "../../../test/engine/net/raw-peer.js";

/** How long a visitor that has had its say stays, unless it or the relay closes. */
const STAY_MS = 50;
const PATHS = ["/", "/rooms", "/health", "/info", "/metrics", "/ping", "/picture?room=open", "/%"];
const KEY = "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n";
const EXTRAS = [
  "",
  "Connection: Upgrade\r\nUpgrade: h2c\r\n",
  `Connection: Upgrade\r\nUpgrade: websocket\r\n${KEY}`,
  "Content-Length: 50\r\nExpect: 100-continue\r\n",
];

/** Returns a function that pays one visit, and resolves when its socket has closed. */
export function createVisitor({ url, tcpUrl }, seed) {
  const random = seedrandom(seed);
  const below = (count) => Math.floor(random() * count);
  const pick = (choices) => choices[below(choices.length)];
  const noise = () => Uint8Array.from({ length: 1 + below(300) }, () => below(256));
  const forwarded = () => `198.51.100.${below(256)}`;
  const socketTo = (address) => connect(Number(new URL(address).port), "127.0.0.1");

  const closing = (socket) => new Promise((resolve) => socket.on("error", () => {}).on("close", resolve));

  function write(address, data) {
    const socket = socketTo(address).resume();
    const linger = () => setTimeout(() => socket.destroy(), STAY_MS);
    const leave = pick([() => socket.end(), () => socket.resetAndDestroy(), linger]);
    socket.write(data, (error) => error || leave());
    return closing(socket);
  }

  /** Says hello, sends `messages` once it is answered, and then closes or is cut. */
  function speak(greeting, messages, origin) {
    const overTcp = !origin && below(2);
    const socket = overTcp
      ? socketTo(tcpUrl)
      : new WebSocket(url, { origin, headers: { "x-forwarded-for": forwarded() } });
    const transport = (overTcp ? tcpTransport : webSocketTransport)(socket);
    const cut = () => (overTcp ? socket.destroy() : socket.terminate());
    const leave = pick([cut, transport.close, () => setTimeout(cut, STAY_MS)]);
    const message = () => (messages.splice(0).forEach(transport.send), leave());
    transport.listen({ message, close() {} });
    transport.send(greeting);
    return closing(socket);
  }

  const greeting = () =>
    control(hello({ room: `churn ${below(30)}`, role: pick(["player", "spectator"]), create: plan() }));
  const entering = () => [
    control({ type: "want", level: false, round: 0 }),
    control({ type: "ready", round: 0 }),
  ];
  const request = (more) =>
    `GET ${pick(PATHS)} HTTP/1.1\r\nHost: relay\r\nX-Forwarded-For: ${forwarded()}\r\n${more}\r\n`;
  const visits = [
    () => speak(greeting(), entering()),
    () => speak(greeting(), [...entering(), control({ type: "bye" })]),
    () => speak(greeting(), [...entering(), noise().fill(pick(Object.values(KIND)), 0, 1)]),
    () => speak(greeting(), [], "https://other.example"),
    () => speak(control(hello({ room: "open" })), []),
    () => speak(control(hello({ room: "locked" })), [control({ type: "proof", proof: "0".repeat(64) })]),
    () => speak(noise(), []),
    () => write(pick([url, tcpUrl]), noise()),
    () => write(url, Array.from({ length: 1 + below(6) }, () => request(pick(EXTRAS))).join("")),
    () => write(url, request("Connection: Upgrade\r\nUpgrade: websocket\r\n").slice(0, 20 + below(120))),
  ];
  return () => pick(visits)();
}
