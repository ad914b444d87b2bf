import { LockstepError } from "../../../base/errors.js";
import { clamp } from "../../../base/integers.js";
import type { Pilot } from "../../pilot/types.js";
import { Writer } from "../protocol/bytes.js";
import { KIND, mergeSets, writeAction, type Stamped, type WireAction } from "../protocol/wire.js";

/** The most commands that the sequencer has not confirmed. Past half of it, SETs are held back. */
const MAX_UNDELIVERED = 4096;
/** A message of commands is closed at this size. */
const BATCH_BYTES = 8192;
/** A held SET goes out this far into the next round, so that a newer one can still take its place. */
const RELEASE_AT = 0.7;

/** This node's commands: it stamps them, shows them in the draft, and keeps them until they have arrived. */
export class Outbox {
  /** Issued and not known to have arrived. The first is the seat's command number `#delivered`. */
  #log: Stamped[] = [];
  #delivered = 0;
  /** How many of the log went out on the present connection. */
  #sent = 0;
  #send: ((data: Uint8Array) => void) | undefined;
  /** For each cursor, the newest SET that waits for a round of its own. */
  readonly #held = new Map<string, WireAction>();
  /** The last round stamped, and the cursors that have a SET in it. */
  #round = 0;
  readonly #moved = new Set<string>();
  #cancelRelease: (() => void) | undefined;

  constructor(
    private readonly pilot: Pilot,
    private readonly node: string,
    /** The round for a command made now. */
    private readonly stamp: () => number,
  ) {}

  /** Takes checked actions, all or none. */
  add(actions: readonly WireAction[]): void {
    const fresh = actions.filter((action) => action.type !== "set" || !this.#held.has(action.cursor));
    if (this.#log.length + this.#held.size + fresh.length > MAX_UNDELIVERED) {
      throw new LockstepError(
        "queue-full",
        `more than ${MAX_UNDELIVERED} commands are waiting to be delivered`,
      );
    }
    this.#advance();
    for (const action of actions) {
      if (action.type === "set") {
        this.#held.set(action.cursor, mergeSets(this.#held.get(action.cursor), action));
        if (this.#mayMove(action.cursor)) this.#release(action.cursor);
      } else {
        if ("cursor" in action) this.#release(action.cursor);
        this.#issue(action);
      }
    }
    this.#armRelease();
  }

  /** The sequencer has taken this many of the seat's commands in all. */
  confirm(received: number): void {
    const count = clamp(received - this.#delivered, 0, this.#sent);
    this.#log.splice(0, count);
    this.#delivered += count;
    this.#sent -= count;
  }

  /** Goes on over a new connection, with what the old one lost. Of a cursor's SETs only the last matters. */
  resume(received: number, send: (data: Uint8Array) => void): void {
    this.confirm(received);
    const kept: (Stamped | undefined)[] = [];
    const lastOf = new Map<string, number>();
    for (const { round, action } of this.#log) {
      const index = "cursor" in action ? (lastOf.get(action.cursor) ?? -1) : -1;
      const earlier = kept[index]?.action;
      if (action.type === "set" && earlier?.type === "set") kept[index] = undefined;
      if ("cursor" in action) lastOf.set(action.cursor, kept.length);
      kept.push({ round, action: mergeSets(earlier, action) });
    }
    this.#log = kept.filter((stamped) => stamped !== undefined);
    [this.#delivered, this.#sent, this.#send] = [received, 0, send];
    this.#flush();
  }

  /** The connection is lost. */
  suspend(): void {
    this.#send = undefined;
  }

  /** Forgets everything, as the seat that it was for is gone. */
  clear(): void {
    this.#log = [];
    this.#sent = 0;
    this.#held.clear();
  }

  /** Sends all that is left, and stops. */
  close(): void {
    this.#cancelRelease?.();
    for (const action of this.#held.values()) this.#log.push({ round: this.#round, action });
    this.#flush();
    this.clear();
    this.suspend();
  }

  #advance(): void {
    const round = this.stamp();
    if (round <= this.#round) return;
    this.#round = round;
    this.#moved.clear();
  }

  #mayMove(cursor: string): boolean {
    return !this.#moved.has(cursor) && this.#log.length < MAX_UNDELIVERED / 2;
  }

  #release(cursor: string): void {
    const action = this.#held.get(cursor);
    if (!action) return;
    this.#held.delete(cursor);
    this.#moved.add(cursor);
    this.#issue(action);
  }

  #issue(action: WireAction): void {
    this.pilot.send({ ...action, node: this.node, round: this.#round }, { verified: false });
    // All that is sent in one synchronous run goes in one message.
    if (this.#log.push({ round: this.#round, action }) === this.#sent + 1)
      queueMicrotask(() => this.#flush());
  }

  #armRelease(): void {
    if (this.#held.size === 0) {
      this.#cancelRelease?.();
      this.#cancelRelease = undefined;
      return;
    }
    const { clock, roundsPerSecond } = this.pilot;
    const now = this.pilot.clockAt();
    const wait = ((Math.floor(now) + 1 + RELEASE_AT - now) * 1000) / roundsPerSecond;
    this.#cancelRelease ??= clock.setTimer(() => {
      this.#cancelRelease = undefined;
      this.#advance();
      for (const cursor of this.#held.keys()) if (this.#mayMove(cursor)) this.#release(cursor);
      this.#armRelease();
    }, wait);
  }

  #flush(): void {
    while (this.#send && this.#sent < this.#log.length) {
      const writer = new Writer().byte(KIND.commands);
      while (this.#sent < this.#log.length && writer.length < BATCH_BYTES) {
        const { round, action } = this.#log[this.#sent++];
        writeAction(writer.varint(round), action);
      }
      this.#send(writer.finish());
    }
  }
}
