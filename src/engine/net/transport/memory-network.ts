// A network in memory, for tests.
import { LockstepError } from "../../../base/errors.js";
import { createRandom, type Random } from "../../../base/random.js";
import { quote } from "../../../base/text.js";
import { systemClock, type Clock } from "../../../base/clock.js";
import { Inbox, type Connector, type Transport } from "./transport.js";

/** Jitter is drawn in this many steps. */
const JITTER_STEPS = 1024;

/** How a line behaves, each way. */
export interface LineOptions {
  /** The least ms that a message takes. Default: the network's, or 0. */
  readonly delay?: number;
  /** Up to this many ms more, drawn from the seed. Messages keep their order. Default: the network's, or 0. */
  readonly jitter?: number;
  /** The bytes a second that it carries up to the server. More queue. Default: the network's, or Infinity. */
  readonly uplink?: number;
  /** Likewise down from the server. */
  readonly downlink?: number;
}

/** Options of {@link createMemoryNetwork}. */
export interface MemoryNetworkOptions extends LineOptions {
  /** Default `systemClock`. With a virtual clock, a seed gives the same run every time. */
  readonly clock?: Clock;
  /** Default `""`. */
  readonly seed?: string | number;
}

/** One peer's way to a server. Its methods throw `bad-argument` unless `ms` is a number from 0 up. */
export interface MemoryLine extends Connector {
  /** Opens a connection. While the line is cut, the connection breaks at once. */
  connect(): Transport;
  /** Changes how it behaves for the messages sent from now on. */
  configure(options: LineOptions): void;
  /**
   * Delivers nothing for `ms`, which may be Infinity, and then everything: `"up"` to the server, `"down"`
   * from it, or by default both. A later call replaces the earlier, so `stall(0)` ends a stall.
   */
  stall(ms: number, direction?: "up" | "down" | "both"): void;
  /**
   * Breaks the line's connections, losing what is under way, and lets no new one through for `ms`, by
   * default 0. Both ends notice at once; for a break that nobody notices, stall for good.
   */
  cut(ms?: number): void;
}

/** A simulated network, for tests. */
export interface MemoryNetwork {
  /** Lays a line to a sequencer, or to anything else that accepts transports. */
  line(server: { accept(transport: Transport): void }, options?: LineOptions): MemoryLine;
}

function checkMs(name: string, ms: unknown, max = Infinity): number {
  if (typeof ms === "number" && ms >= 0 && ms <= max) return ms;
  throw new LockstepError("bad-argument", `${name} must be a number of ms from 0 up, not ${quote(ms)}`);
}

function checkRate(name: string, rate: unknown): number {
  if (typeof rate === "number" && rate > 0) return rate;
  throw new LockstepError(
    "bad-argument",
    `${name} must be a number of bytes a second over 0, not ${quote(rate)}`,
  );
}

/** One direction of one connection. Null stands for its closing. */
class Lane {
  readonly inbox = new Inbox();
  bytes = 0;
  #queue: { due: number; data: Uint8Array | null }[] = [];
  #cancel: (() => void) | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly stalledUntil: () => number,
  ) {}

  push(data: Uint8Array | null, latency: number): void {
    this.bytes += data?.length ?? 0;
    if (this.#queue.push({ due: this.clock.now() + latency, data }) === 1) this.arm();
  }

  /** Sets the timer for the first message anew. */
  arm(): void {
    this.#cancel?.();
    const due = Math.max(this.#queue[0]?.due ?? Infinity, this.stalledUntil());
    this.#cancel =
      due === Infinity ? undefined : this.clock.setTimer(() => this.#deliver(due), due - this.clock.now());
  }

  /** Loses what is under way, and tells the receiver. */
  break(): void {
    this.#cancel?.();
    this.#queue = [];
    this.bytes = 0;
    queueMicrotask(() => this.inbox.close("the line was cut"));
  }

  #deliver(due: number): void {
    const now = Math.max(due, this.clock.now());
    const waiting = this.#queue.findIndex((message) => message.due > now);
    for (const { data } of this.#queue.splice(0, waiting < 0 ? Infinity : waiting)) {
      this.bytes -= data?.length ?? 0;
      if (data) this.inbox.message(data);
      else this.inbox.close("the other end closed");
    }
    this.arm();
  }
}

function layLine(server: { accept(transport: Transport): void }, clock: Clock, random: Random): MemoryLine {
  const stalledUntil = { up: -Infinity, down: -Infinity };
  const lanes = new Set<Lane>();
  let [delay, jitter, cutUntil] = [0, 0, -Infinity];
  /** All of a line's connections share its bandwidth. */
  const [uplink, downlink] = [0, 1].map(() => ({ rate: Infinity, freeAt: -Infinity }));
  const latency = (wire: typeof uplink, bytes: number): number => {
    const now = clock.now();
    wire.freeAt = Math.max(wire.freeAt, now) + (bytes * 1000) / wire.rate;
    return wire.freeAt - now + delay + (jitter * random.below(JITTER_STEPS + 1)) / JITTER_STEPS;
  };
  const end = (out: Lane, back: Lane, wire: typeof uplink): Transport => ({
    listen: (listener) => back.inbox.listen(listener),
    send(data) {
      if (lanes.has(out) && !back.inbox.closed) out.push(data.slice(), latency(wire, data.length));
    },
    close() {
      if (lanes.has(out) && !back.inbox.closed) out.push(null, latency(wire, 0));
      back.inbox.mute();
    },
    get backlog() {
      return out.bytes;
    },
  });
  const sever = (lane: Lane): void => {
    lanes.delete(lane);
    lane.break();
  };
  return {
    connect() {
      for (const lane of lanes) if (lane.inbox.closed && lane.bytes === 0) lanes.delete(lane);
      const [up, down] = [new Lane(clock, () => stalledUntil.up), new Lane(clock, () => stalledUntil.down)];
      lanes.add(up).add(down);
      if (clock.now() < cutUntil) [up, down].forEach(sever);
      else server.accept(end(down, up, downlink));
      return end(up, down, uplink);
    },
    configure(options) {
      const { MAX_VALUE } = Number;
      [delay, jitter, uplink.rate, downlink.rate] = [
        checkMs("delay", options.delay ?? delay, MAX_VALUE),
        checkMs("jitter", options.jitter ?? jitter, MAX_VALUE),
        checkRate("uplink", options.uplink ?? uplink.rate),
        checkRate("downlink", options.downlink ?? downlink.rate),
      ];
    },
    stall(ms, direction = "both") {
      const until = clock.now() + checkMs("a stall", ms);
      if (!["up", "down", "both"].includes(direction)) {
        throw new LockstepError(
          "bad-argument",
          `the direction must be up, down or both, not ${quote(direction)}`,
        );
      }
      if (direction !== "down") stalledUntil.up = until;
      if (direction !== "up") stalledUntil.down = until;
      for (const lane of lanes) lane.arm();
    },
    cut(ms = 0) {
      cutUntil = clock.now() + checkMs("a cut", ms);
      lanes.forEach(sever);
      uplink.freeAt = downlink.freeAt = -Infinity;
    },
  };
}

/**
 * Makes a network in memory, with seeded delay and jitter and limited bandwidth, whose lines can stall and be cut. Its `line` throws
 * `bad-argument` for a delay or jitter that is not a number from 0 up.
 */
export function createMemoryNetwork(options: MemoryNetworkOptions = {}): MemoryNetwork {
  const { clock = systemClock, seed = "" } = options;
  let lines = 0;
  return {
    line(server, own = {}) {
      const line = layLine(server, clock, createRandom(`${seed}/${lines++}`));
      line.configure(options);
      line.configure(own);
      return line;
    },
  };
}
