import { LockstepError, messageOf, type ErrorCode } from "../../../base/errors.js";
import type { Clock } from "../../../base/clock.js";
import { Reader } from "../protocol/bytes.js";
import { encodeClose, encodeControl, type Control } from "../protocol/control.js";
import { Allowance, type SequencerLimits } from "./limits.js";
import { MAX_MESSAGE_BYTES, TOO_LARGE, type Transport } from "../transport/transport.js";

/** Above this many queued bytes a peer gets no more rounds for now. It is more than a transfer's window. */
const BUSY_BYTES = 256 * 1024;

/** Whoever a connection's messages go to: first the handshake, then a room. */
export interface Handler {
  /** Takes a message, and returns true if it was asked for and so does not count against the rates. */
  receive(kind: number, reader: Reader): boolean;
  /** The connection has ended. `error` is the reason if the sequencer ended it. */
  closed(error?: LockstepError): void;
}

/** The sequencer's end of one connection. It enforces the limits; whatever goes wrong ends it alone. */
export class Connection {
  /** When the last message came. */
  heardAt: number;
  #open = true;
  readonly #messages: Allowance;
  readonly #bytes: Allowance;
  handler: Handler | undefined;

  constructor(
    private readonly transport: Transport,
    private readonly clock: Clock,
    private readonly limits: SequencerLimits,
    private readonly onEnd: (error?: LockstepError) => void,
  ) {
    this.heardAt = clock.now();
    this.#messages = new Allowance(limits.messagesPerSecond, this.heardAt);
    this.#bytes = new Allowance(limits.bytesPerSecond, this.heardAt);
  }

  get open(): boolean {
    return this.#open;
  }

  /** Whether the peer should first read what it has been sent. */
  get busy(): boolean {
    return this.transport.backlog > Math.min(BUSY_BYTES, this.limits.backlogBytes / 2);
  }

  /** Whether more is queued for the peer than the limit allows, beyond a transfer's window. */
  get flooded(): boolean {
    return this.transport.backlog > this.limits.backlogBytes + BUSY_BYTES;
  }

  listen(handler: Handler): void {
    this.handler = handler;
    this.transport.listen({
      message: (data) => this.#receive(data),
      close: (reason, code) => (code ? this.drop(code, reason) : this.end()),
    });
  }

  readonly send = (data: Uint8Array): void => {
    if (!this.#open) return;
    try {
      this.transport.send(data);
    } catch {
      // Ending it here would change the room under the loop that is sending.
      queueMicrotask(() => this.end());
    }
  };

  tell(message: Control): void {
    this.send(encodeControl(message));
  }

  /** Tells the peer why, and closes. */
  drop(code: ErrorCode, message: string): void {
    this.end(new LockstepError(code, message));
  }

  end(error?: LockstepError): void {
    if (!this.#open) return;
    if (error) this.send(encodeClose(error));
    this.#open = false;
    try {
      this.transport.close();
    } catch {
      // A transport that cannot close is as closed as it will get.
    }
    this.onEnd(error);
    this.handler?.closed(error);
  }

  #receive(data: Uint8Array): void {
    if (!this.#open) return;
    const now = (this.heardAt = this.clock.now());
    try {
      if (data.length > MAX_MESSAGE_BYTES) throw new LockstepError("too-large", TOO_LARGE);
      const reader = new Reader(data);
      if (this.handler?.receive(reader.byte(), reader)) return;
      const { messagesPerSecond, bytesPerSecond } = this.limits;
      if (!this.#messages.spend(1, now))
        this.drop("too-fast", `more than ${messagesPerSecond} messages a second`);
      if (!this.#bytes.spend(data.length, now))
        this.drop("too-fast", `more than ${bytesPerSecond} bytes a second`);
    } catch (error) {
      this.end(error instanceof LockstepError ? error : new LockstepError("internal", messageOf(error)));
    }
  }
}
