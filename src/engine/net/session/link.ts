import { LockstepError, messageOf, type ErrorCode } from "../../../base/errors.js";
import { printable, quote } from "../../../base/text.js";
import { MAX_ROUND } from "../../../liquid/kernel/commands.js";
import type { Clock } from "../../../base/clock.js";
import { badMessage, Reader, Writer } from "../protocol/bytes.js";
import { encodeControl, readControl, type Control } from "../protocol/control.js";
import type { Meter } from "./meter.js";
import { nodeOf, prove } from "../protocol/secrets.js";
import { TimeSync } from "./time-sync.js";
import { Download, type Parcel } from "../protocol/transfer.js";
import { MAX_MESSAGE_BYTES, TOO_LARGE, type Connector, type Transport } from "../transport/transport.js";
import { KIND, ROUND_PARTS } from "../protocol/wire.js";

/** How often a peer pings and sends its digests. */
const BEAT_MS = 250;
/** An honest sequencer reads; this much unread means that it does not. */
const MAX_BACKLOG_BYTES = 4 * 1024 * 1024;
/** A level and a state may arrive before the first is dealt with, and no more. */
const MAX_WAITING_DELIVERIES = 2;

/** What every connection of a session needs. */
export interface LinkSettings {
  readonly connector: Connector;
  readonly clock: Clock;
  readonly timeout: number;
  readonly password: string | undefined;
  readonly maxParcelBytes: number;
  readonly sent: Meter;
  readonly received: Meter;
}

/** The session, as its connection sees it. What these throw ends the connection. */
export interface LinkListener {
  rounds(reader: Reader): void;
  control(message: Control): void;
  /** The sequencer has taken this many of the seat's commands. */
  pong(received: number): void;
  beat(): void;
}

/** A parcel, or word that the peer's own state will do. */
export type Delivery = Parcel | "proceed";

/** A peer's end of one connection: the handshake, pings, and the parcels that come in. */
export class Link {
  /** Resolves to the reason once the connection has ended. */
  readonly ended: Promise<LockstepError>;
  listener: LinkListener | undefined;
  /** Set by the welcome. */
  sync: TimeSync | undefined;
  #welcome: Control<"welcome"> | undefined;
  #error: LockstepError | undefined;
  #transport: Transport | undefined;
  #challenged = false;
  #download: Download | undefined;
  readonly #deliveries: Delivery[] = [];
  /** Messages held back by {@link pause}. */
  #held: (() => void)[] | undefined;
  #pingedAt: number | undefined;
  /** Beats since the last answer. Beats are counted, not time, so that waking from a freeze is no timeout. */
  #unanswered = 0;
  #beatAt: number;
  #cancelBeat: () => void;
  #wake: (() => void) | undefined;
  #announceEnd!: (error: LockstepError) => void;

  constructor(
    private readonly settings: LinkSettings,
    private readonly hello: Control<"hello">,
  ) {
    this.ended = new Promise((resolve) => (this.#announceEnd = resolve));
    this.#beatAt = settings.clock.now();
    this.#cancelBeat = settings.clock.setTimer(() => this.#guard(() => this.#beat()), BEAT_MS);
    this.#connect().catch((cause) =>
      this.end(cause instanceof LockstepError ? cause : unreachable(messageOf(cause))),
    );
  }

  get open(): boolean {
    return this.#error === undefined;
  }

  /** Waits for the welcome. */
  welcome(): Promise<Control<"welcome">> {
    return this.until(() => this.#welcome);
  }

  /** Waits for the next parcel or `proceed`. */
  delivery(): Promise<Delivery> {
    return this.until(() => this.#deliveries.shift());
  }

  /** Looks after each message until there is a value. Rejects if the connection ends. */
  async until<T>(look: () => T | undefined): Promise<T> {
    for (;;) {
      if (this.#error) throw this.#error;
      const value = look();
      if (value !== undefined) return value;
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
  }

  readonly send = (data: Uint8Array): void => {
    if (this.#error) return;
    this.settings.sent.add(data.length);
    try {
      this.#transport?.send(data);
    } catch (cause) {
      this.end(unreachable(messageOf(cause)));
    }
  };

  tell(message: Control): void {
    this.send(encodeControl(message));
  }

  /** Holds back what arrives until the next task, so that whoever awaits the session can listen first. */
  pause(): void {
    const held: (() => void)[] = (this.#held = []);
    this.settings.clock.setTimer(() => {
      this.#held = undefined;
      for (const handle of held) this.#guard(handle);
    }, 0);
  }

  end(error: LockstepError): void {
    if (this.#error) return;
    this.#error = error;
    this.#cancelBeat();
    this.#wake?.();
    this.#announceEnd(error);
    try {
      this.#transport?.close();
    } catch {
      // A transport that cannot close is as closed as it will get.
    }
  }

  async #connect(): Promise<void> {
    const transport = await this.settings.connector.connect();
    if (this.#error) return transport.close();
    this.#transport = transport;
    const inTurn = (handle: () => void): unknown =>
      this.#held ? this.#held.push(handle) : this.#guard(handle);
    transport.listen({
      message: (data) => inTurn(() => this.#receive(data)),
      close: (reason, code) =>
        inTurn(() => this.end(code ? badMessage(printable(reason)) : unreachable(reason))),
    });
    this.tell(this.hello);
  }

  #guard(action: () => void): void {
    if (this.#error) return;
    try {
      action();
    } catch (cause) {
      this.end(
        cause instanceof LockstepError ? cause : new LockstepError("internal", messageOf(cause), { cause }),
      );
    }
  }

  #beat(): void {
    const { clock, timeout } = this.settings;
    this.#cancelBeat();
    this.#beatAt = clock.now();
    this.#cancelBeat = clock.setTimer(() => this.#guard(() => this.#beat()), BEAT_MS);
    if (this.#unanswered++ * BEAT_MS >= timeout) throw unreachable(`no answer came for ${timeout} ms`);
    if ((this.#transport?.backlog ?? 0) > MAX_BACKLOG_BYTES) throw unreachable("the sequencer does not read");
    this.#ping();
    this.listener?.beat();
  }

  #ping(): void {
    if (!this.#welcome || this.#pingedAt !== undefined) return;
    this.#pingedAt = this.settings.clock.now();
    this.send(new Writer().byte(KIND.ping).finish());
  }

  #receive(data: Uint8Array): void {
    this.settings.received.add(data.length);
    if (data.length > MAX_MESSAGE_BYTES) throw badMessage(TOO_LARGE);
    const reader = new Reader(data);
    const kind = reader.byte();
    if (kind === KIND.control) this.#takeControl(readControl(reader));
    else if (kind === KIND.rounds && this.listener) this.listener.rounds(reader);
    else if (kind === KIND.pong) this.#takePong(reader);
    else if (kind === KIND.piece) this.#takePiece(reader.varint(), reader.rest());
    else throw badMessage(`a message of kind ${kind} is out of place`);
    this.#wake?.();
    // Timers crawl in a hidden tab but messages still come, so they keep the beat there.
    if (this.open && this.settings.clock.now() - this.#beatAt > 2 * BEAT_MS) this.#beat();
  }

  #takePong(reader: Reader): void {
    if (this.#pingedAt === undefined) throw badMessage("a pong answers no ping");
    const running = reader.byte() !== 0;
    const position = reader.varint(MAX_ROUND) + reader.byte() / ROUND_PARTS;
    this.sync?.measure(this.#pingedAt, this.settings.clock.now(), running ? position : undefined);
    this.#pingedAt = undefined;
    this.#unanswered = 0;
    this.listener?.pong(reader.varint());
  }

  #takePiece(id: number, piece: Uint8Array): void {
    const download = this.#download;
    if (download?.id !== id) throw badMessage("a piece belongs to no offer");
    this.#unanswered = 0;
    if (!download.add(piece)) return;
    this.#download = undefined;
    this.#deliver(download.parcel);
  }

  #deliver(delivery: Delivery): void {
    if (this.#deliveries.push(delivery) > MAX_WAITING_DELIVERIES) throw badMessage("too many parcels came");
  }

  #takeControl(message: Control | undefined): void {
    if (!message) return;
    // A newer sequencer may give a code that this release does not know. It is passed on as it is.
    if (message.type === "close") throw new LockstepError(message.code as ErrorCode, message.message);
    if (!this.#welcome) this.#shakeHands(message);
    else if (message.type === "proceed") this.#deliver("proceed");
    else if (message.type !== "offer") this.listener?.control(message);
    else if (message.size <= this.settings.maxParcelBytes) this.#download = new Download(message, this.send);
    else
      throw new LockstepError(
        "too-large",
        `a ${message.cargo} of ${message.size} bytes is past what maxLevelCells allows`,
      );
  }

  #shakeHands(message: Control): void {
    const { password } = this.settings;
    if (message.type === "welcome") {
      // Someone else may have opened the room first, and a peer with a password counts on it being locked.
      if (password !== undefined && !message.room.needsPassword) {
        throw new LockstepError(
          "wrong-password",
          `the room ${quote(message.room.name)} has no password, and is open to anyone`,
        );
      }
      this.#welcome = message;
      this.#unanswered = 0;
      this.sync = new TimeSync(message.room.roundsPerSecond);
      return this.#ping();
    }
    if (message.type !== "challenge" || this.#challenged)
      throw badMessage(`a ${message.type} is out of place`);
    if (password === undefined) throw new LockstepError("needs-password", "the room needs a password");
    this.#challenged = true;
    this.tell({ type: "proof", proof: prove(password, message.salt, message.nonce, nodeOf(this.hello.key)) });
  }
}

function unreachable(cause: string): LockstepError {
  return new LockstepError("unreachable", `the sequencer cannot be reached: ${printable(cause)}`);
}
