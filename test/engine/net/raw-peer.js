// A peer that speaks the protocol by hand, written from docs/protocol.md, for saying what a session never would.
import { createHash } from "node:crypto";

export const KIND = { control: 0, commands: 1, rounds: 2, digests: 3, ping: 4, pong: 5, piece: 6, batch: 7 };

export const control = (message) => Uint8Array.of(KIND.control, ...Buffer.from(JSON.stringify(message)));
export const controlOf = (data) =>
  data[0] === KIND.control ? JSON.parse(Buffer.from(data.subarray(1))) : undefined;
export const varint = (value) =>
  value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))];

let keys = 0;

export function hello(fields = {}) {
  const key = (++keys).toString(16).padStart(64, "0");
  return {
    type: "hello",
    protocol: 1,
    simulation: 1,
    room: "test",
    role: "player",
    name: "",
    key,
    ...fields,
  };
}

export function plan(fields = {}) {
  const sizes = { minPlayers: 1, maxPlayers: 12, maxSpectators: 16, roundsPerSecond: 50, round: 0 };
  const level = { title: "", levelName: "", levelChecksum: "0".repeat(16), seed: "" };
  return { ...sizes, ...level, nodes: [], exclusive: false, ...fields };
}

/** Listens on a transport, and keeps what comes. */
export function rawPeer(transport) {
  const peer = {
    transport,
    messages: [],
    closed: false,
    send: (...bytes) => transport.send(Uint8Array.from(bytes.flat())),
    tell: (message) => transport.send(control(message)),
    /** The last control message of a type. */
    last: (type) => peer.messages.map(controlOf).findLast((message) => message?.type === type),
    /** Says hello, and claims to have the level and the first state. */
    enter(fields) {
      const greeting = hello(fields);
      peer.node = createHash("sha256").update(Buffer.from(greeting.key, "hex")).digest("hex").slice(0, 16);
      for (const message of [
        greeting,
        { type: "want", level: false, round: 0 },
        { type: "ready", round: 0 },
      ]) {
        peer.tell(message);
      }
      return peer;
    },
  };
  transport.listen({
    message: (data) => peer.messages.push(data),
    close: (reason) => (peer.closed = reason),
  });
  return peer;
}
