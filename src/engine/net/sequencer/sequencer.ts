import { LockstepError } from "../../../base/errors.js";
import { checkOptionNames } from "../../../base/options.js";
import { quote } from "../../../base/text.js";
import { systemClock, type Clock } from "../../../base/clock.js";
import { checkClock } from "../../pilot/settings.js";
import { badMessage } from "../protocol/bytes.js";
import { Connection, type Handler } from "./connection.js";
import { readControl, type Control } from "../protocol/control.js";
import { resolveLimits, type SequencerLimits } from "./limits.js";
import { callListener } from "../listeners.js";
import { Room, type RoomHost } from "./room.js";
import { nodeOf, opens, randomToken } from "../protocol/secrets.js";
import {
  createPipe,
  isTransport,
  WRAP_ADVICE,
  type Connector,
  type Transport,
} from "../transport/transport.js";
import type { RoomInfo, SequencerEvent } from "../types.js";
import { KIND } from "../protocol/wire.js";

/** Options of {@link createSequencer}. */
export interface SequencerOptions {
  /** Default `systemClock`. */
  readonly clock?: Clock;
  /** Limits left out take their defaults. */
  readonly limits?: Partial<SequencerLimits>;
  /** Told what happens, for a log. No event holds a key or anything of a password. */
  readonly onEvent?: (event: SequencerEvent) => void;
}

/**
 * Hosts rooms: it puts each room's commands in order and seals its rounds, and never simulates. It is a
 * connector too, so a session in the same thread can be given the sequencer itself.
 */
export interface Sequencer extends Connector {
  /** The number of open connections. */
  readonly connections: number;
  /**
   * Takes over a peer's connection. Past the limit, or after `close`, the peer is told so and dropped.
   *
   * @throws LockstepError `bad-argument` for anything but a transport, such as a bare socket.
   */
  accept(transport: Transport): void;
  /** Opens a connection from within this thread. */
  connect(): Transport;
  /** The open rooms, oldest first. */
  rooms(): RoomInfo[];
  /** Sends the rounds sealed so far, tells all peers, and stops its timers. It may be called again. */
  close(): void;
}

const SHUTDOWN = "the sequencer has shut down";

/** The open rooms by name, and the rules for entering them. */
class Lobby {
  readonly rooms = new Map<string, Room>();
  readonly host: RoomHost;

  constructor(clock: Clock, limits: SequencerLimits, onEvent: SequencerOptions["onEvent"]) {
    this.host = {
      clock,
      limits,
      report: (event) => onEvent && callListener(onEvent, event),
      storedBytes: () => [...this.rooms.values()].reduce((sum, room) => sum + room.supply.storedBytes, 0),
      remove: ({ name }) => {
        this.rooms.delete(name);
        this.host.report({ type: "closed", room: name });
      },
    };
  }

  /** Handles a connection until it is let into a room. */
  handshake(connection: Connection): Handler {
    const { clock, limits, report } = this.host;
    const cancelTimer = clock.setTimer(
      () => connection.drop("timeout", `the handshake took more than ${limits.handshakeMs} ms`),
      limits.handshakeMs,
    );
    let pending: { hello: Control<"hello">; room: Room; nonce: string } | undefined;
    const admit = (room: Room, hello: Control<"hello">, created: boolean): void => {
      try {
        room.admit(connection, nodeOf(hello.key), hello, created);
        cancelTimer();
      } catch (error) {
        if (created) room.close("its creator could not enter");
        throw error;
      }
    };
    const greet = (hello: Control<"hello">): void => {
      const room = this.#find(hello);
      if (!room) return admit(this.#open(hello), hello, true);
      if (!room.plan.lock) return admit(room, hello, false);
      pending = { hello, room, nonce: randomToken() };
      connection.tell({ type: "challenge", salt: room.plan.lock.salt, nonce: pending.nonce });
    };
    const verify = ({ hello, room, nonce }: NonNullable<typeof pending>, proof: string): void => {
      if (this.rooms.get(room.name) !== room) throw noRoom(hello);
      if (room.plan.lock && opens(room.plan.lock, proof, nonce, nodeOf(hello.key))) admit(room, hello, false);
      else throw new LockstepError("wrong-password", `that is not the password of ${quote(room.name)}`);
    };
    return {
      receive(kind, reader) {
        const message = kind === KIND.control ? readControl(reader) : undefined;
        if (message?.type === "hello" && !pending) greet(message);
        else if (message?.type === "proof" && pending) verify(pending, message.proof);
        else throw badMessage(`expected a ${pending ? "proof" : "hello"}`);
        return false;
      },
      closed(error) {
        cancelTimer();
        if (error) report({ type: "refused", code: error.code, message: error.message });
      },
    };
  }

  /** The room that a hello may enter, or undefined if it is to be created. */
  #find(hello: Control<"hello">): Room | undefined {
    const room = this.rooms.get(hello.room);
    if (hello.instance !== undefined && hello.instance !== room?.instance) throw noRoom(hello);
    if (room && hello.create?.exclusive) {
      throw new LockstepError("room-exists", `there already is a room named ${quote(room.name)}`);
    }
    if (room && room.simulation !== hello.simulation) {
      const versions = `${room.simulation}, and this peer has version ${hello.simulation}`;
      throw new LockstepError("wrong-version", `the room plays simulation version ${versions}`);
    }
    return room;
  }

  #open(hello: Control<"hello">): Room {
    const { limits, report } = this.host;
    if (!hello.create) throw noRoom(hello);
    if (this.rooms.size >= limits.rooms) {
      throw new LockstepError("too-many-rooms", `the sequencer is at its limit of ${limits.rooms} rooms`);
    }
    const room = new Room(hello.room, hello.simulation, hello.create, this.host);
    this.rooms.set(room.name, room);
    report({ type: "opened", room: room.name });
    return room;
  }
}

function noRoom({ room }: Control<"hello">): LockstepError {
  return new LockstepError("not-found", `there is no room named ${quote(room)}`);
}

/**
 * Makes a sequencer. Peers create its rooms, and a room closes once nobody is in it or expected back.
 *
 * @throws LockstepError `bad-argument` for an unknown option or limit, or one that cannot be used.
 */
export function createSequencer(options: SequencerOptions = {}): Sequencer {
  checkOptionNames(options, ["clock", "limits", "onEvent"]);
  const { clock = systemClock } = options;
  checkClock(clock);
  if (options.onEvent !== undefined && typeof options.onEvent !== "function") {
    throw new LockstepError("bad-argument", `onEvent must be a function, not ${quote(options.onEvent)}`);
  }
  const limits = resolveLimits(options.limits);
  const lobby = new Lobby(clock, limits, options.onEvent);
  const connections = new Set<Connection>();
  let closed = false;

  function accept(transport: Transport): void {
    if (!isTransport(transport)) {
      throw new LockstepError(
        "bad-argument",
        `expected a transport, not ${quote(transport)}; ${WRAP_ADVICE}`,
      );
    }
    const connection: Connection = new Connection(transport, clock, limits, () =>
      connections.delete(connection),
    );
    const full = connections.size >= limits.connections;
    connections.add(connection);
    const handler = (connection.handler = lobby.handshake(connection));
    if (closed) connection.drop("sequencer-lost", SHUTDOWN);
    else if (!full) connection.listen(handler);
    else
      connection.drop(
        "too-many-connections",
        `the sequencer is at its limit of ${limits.connections} connections`,
      );
  }

  return {
    accept,
    connect() {
      const [near, far] = createPipe();
      accept(far);
      return near;
    },
    get connections() {
      return connections.size;
    },
    rooms: () => [...lobby.rooms.values()].map((room) => room.info()),
    close() {
      closed = true;
      for (const room of lobby.rooms.values()) room.close(SHUTDOWN);
      for (const connection of connections) connection.drop("sequencer-lost", SHUTDOWN);
    },
  };
}
