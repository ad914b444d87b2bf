// A Colyseus room that hosts one sequencer. Colyseus finds the process that has the room; the sequencer
// does everything else, exactly as in the relay.
import { Room } from "@colyseus/core";
import { createSequencer } from "liquid-lockstep/engine";

/** The Colyseus message type that carries the protocol. */
const LOCKSTEP = 0;
/** How often the listing is brought up to date, and an unused room is looked for. */
const UPKEEP_MS = 1000;
/** How long a room without a game waits for the client that asked for it. */
const UNUSED_MS = 15_000;
const LIMITS = { rooms: 1, connections: 160, storedBytes: 64 * 1024 * 1024 };

export class LockstepRoom extends Room {
  /** More options of `createSequencer`, for a subclass to give. Colyseus's own options would mix with a client's. */
  static sequencerOptions = {};

  // A game outlives its connections for as long as seats are kept, so the sequencer decides when it ends.
  autoDispose = false;
  #sequencer = createSequencer({ limits: LIMITS, ...this.constructor.sequencerOptions });
  #listeners = new Map();

  onCreate() {
    this.onMessage(LOCKSTEP, (client, data) => {
      const listener = this.#listeners.get(client);
      // A client can also send objects under this type.
      if (data instanceof Uint8Array) listener?.message(data);
      else listener?.close("a message must be sent with sendBytes", "bad-message");
    });
    let unusedMs = 0;
    this.clock.setInterval(() => {
      // A private game is counted, and not listed.
      const [game] = this.#sequencer.rooms();
      unusedMs = this.#sequencer.stats().rooms > 0 ? 0 : unusedMs + UPKEEP_MS;
      if (game) void this.setMetadata(game);
      else if (unusedMs === UNUSED_MS) void this.disconnect();
    }, UPKEEP_MS);
  }

  onJoin(client) {
    this.#sequencer.accept({
      listen: (listener) => this.#listeners.set(client, listener),
      send: (data) => client.sendBytes(LOCKSTEP, data),
      close: () => {
        this.#listeners.delete(client);
        client.leave();
      },
      get backlog() {
        return client.ref.bufferedAmount;
      },
    });
  }

  onLeave(client) {
    this.#listeners.get(client)?.close("the client left");
    this.#listeners.delete(client);
  }

  onBeforeShutdown() {
    this.#sequencer.close();
    super.onBeforeShutdown();
  }

  onDispose() {
    this.#sequencer.close();
  }
}
