// The client's side, for browsers and Node.
import { Client } from "colyseus.js";

/** The Colyseus message type that carries the protocol. */
const LOCKSTEP = 0;

/** A connector for `joinRoom` and `createRoom`. `url` may be any server; the match is found wherever it is. */
export function colyseusConnector(url, match) {
  const client = new Client(url);
  return {
    async connect() {
      const room = await client.joinOrCreate("lockstep", { match });
      let listener;
      // The session listens as soon as this resolves, and the sequencer does not speak first.
      room.onMessage(LOCKSTEP, (data) => listener?.message(data));
      room.onLeave((code) => listener?.close(`the room was left with code ${code}`));
      return {
        listen: (given) => (listener = given),
        send: (data) => room.connection.isOpen && room.sendBytes(LOCKSTEP, data),
        close() {
          listener = undefined;
          room.connection.close();
        },
        backlog: 0,
      };
    },
  };
}
