// A peer's end of one connection: the handshake, and the way of each message in and out.
import type { Clock } from "../../../base/clock.js";
import { LockstepError, messageOf, type ErrorCode } from "../../../base/errors.js";
import { printable, quote } from "../../../base/text.js";
import { MAX_ROUND } from "../../game/contract.js";
import { laneOver, type LanedTransport } from "../lane/laned-transport.js";
import { badMessage, Reader, Writer } from "../protocol/bytes.js";
import { encodeControl, readControl, type Control } from "../protocol/control.js";
import { nodeOf, prove } from "../protocol/secrets.js";
import { encodeBatch, KIND, MAX_BATCH, ROUND_PARTS } from "../protocol/wire.js";
import { MAX_MESSAGE_BYTES, TOO_LARGE, type Connector, type Transport } from "../transport/transport.js";
import type { Meter } from "./meter.js";
import { Pulse } from "./pulse.js";
import { Visit } from "./visit.js";

/** An honest sequencer reads; this much unread means that it does not. */
const MAX_BACKLOG_BYTES = 4 * 1024 * 1024;
/** Messages longer than this in all gain nothing by a batch. */
const MAX_BATCH_BYTES = 16_000;

/** What every connection of a session needs. */
export interface LinkSettings {
  readonly clock: Clock;
  readonly timeout: number;
  readonly lane: boolean;
  readonly password: string | undefined;
  readonly maxParcelBytes: number;
  readonly parcelLimit: string;
  readonly sent: Meter;
  readonly received: Meter;
}

/** The session, as its connections see it. What these throw ends the connection. */
export interface LinkListener {
  /** A message about the room, which may come at any time after the welcome. */
  control(message: Control): boolean;
  /** Takes a pong, and says whether another is needed at once. `position` is undefined while the room stands. */
  measure(sentAt: number, position: number | undefined): boolean;
  /** The round trip and the rounds behind, for other peers to see. */
  figures(): [number, number] | undefined;
  isSteady(): boolean;
  /** A message before the welcome, other than the challenge. Says whether it was expected. */
  early?(message: Control): boolean;
}

/** It starts connecting at once. */
export class Link {
  /** Resolves to the reason once the connection has ended. */
  readonly ended: Promise<LockstepError>;
  /** The newest. */
  visit: Visit | undefined;
  /** The transport, if it may get a lane. */
  laned: LanedTransport | undefined;
  #error: LockstepError | undefined;
  #transport: Transport | undefined;
  #challenged = false;
  /** Messages held back by {@link pause}. */
  #held: (() => void)[] | undefined;
  #cancelHold: (() => void) | undefined;
  /** Messages that are to go as one. */
  #batch: Uint8Array[] | undefined;
  readonly #pulse: Pulse;
  #onWelcome: ((visit: Visit) => void) | undefined;
  #announceEnd!: (error: LockstepError) => void;

  constructor(
    readonly connector: Connector,
    private readonly hello: Control<"hello">,
    private readonly settings: LinkSettings,
    private readonly listener: LinkListener,
  ) {
    this.ended = new Promise((resolve) => (this.#announceEnd = resolve));
    this.#pulse = new Pulse(settings.clock, settings.timeout, {
      ping: () => this.#ping(),
      report: () => {
        if ((this.#transport?.backlog ?? 0) > MAX_BACKLOG_BYTES)
          throw unreachable("the sequencer does not read");
        this.visit?.listener?.beat();
      },
      isSteady: () => this.visit?.can("flow") === true && listener.isSteady(),
      guard: (beat) => this.#together(beat),
      expire() {
        throw unreachable(`no answer came for ${settings.timeout} ms`);
      },
    });
    this.#connect(connector).catch((cause) =>
      this.end(cause instanceof LockstepError ? cause : unreachable(messageOf(cause))),
    );
  }

  get open(): boolean {
    return this.#error === undefined;
  }

  /** The visit that is under way, once there is one. Rejects if the connection ends. */
  async welcomed(): Promise<Visit> {
    if (this.#error) throw this.#error;
    if (this.visit) return this.visit;
    const welcome = new Promise<Visit>((resolve) => (this.#onWelcome = resolve));
    return Promise.race([welcome, this.ended.then((error) => Promise.reject(error))]);
  }

  send(data: Uint8Array): void {
    if (this.#error) return;
    if (this.#batch) return void this.#batch.push(data);
    this.settings.sent.add(data.length);
    try {
      this.#transport?.send(data);
    } catch (cause) {
      this.end(unreachable(messageOf(cause)));
    }
  }

  sendCommands(data: Uint8Array): void {
    this.#together(() => {
      this.send(data);
      this.#pulse.onCommands();
    });
  }

  tell(message: Control): void {
    this.send(encodeControl(message));
  }

  /** Holds back what arrives until the next task, so that whoever awaits the session can listen first. */
  pause(): void {
    const held: (() => void)[] = (this.#held ??= []);
    this.#cancelHold ??= this.settings.clock.setTimer(() => {
      this.#held = this.#cancelHold = undefined;
      for (const handle of held) this.#guard(handle);
    }, 0);
  }

  end(error: LockstepError): void {
    if (this.#error) return;
    // A listener may close the session in the middle of a beat, and its goodbye must still go.
    const batch = this.#batch ?? [];
    this.#batch = undefined;
    for (const data of batch) this.send(data);
    this.#error = error;
    this.#pulse.stop();
    this.#cancelHold?.();
    this.visit?.end(error);
    this.#announceEnd(error);
    try {
      this.#transport?.close();
    } catch {
      // A transport that cannot close is as closed as it will get.
    }
  }

  async #connect(connector: Connector): Promise<void> {
    const connection = await connector.connect();
    if (this.#error) return connection.close();
    if (this.settings.lane) this.laned = laneOver(connection, this.settings.clock);
    const transport = (this.#transport = this.laned ?? connection);
    const inTurn = (handle: () => void): unknown =>
      this.#held ? this.#held.push(handle) : this.#guard(handle);
    transport.listen({
      message: (data) => inTurn(() => this.#receive(data)),
      close: (reason, code) =>
        inTurn(() => this.end(code ? badMessage(printable(reason)) : unreachable(reason))),
    });
    const { key, can = [] } = this.hello;
    this.tell({ ...this.hello, can: [...can, ...(this.laned?.ask(key) ?? [])] });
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

  /** What `action` sends goes as one message, where the sequencer can take that. */
  #together(action: () => void): void {
    if (this.#batch || !this.visit?.can("flow")) return this.#guard(action);
    const batch: Uint8Array[] = (this.#batch = []);
    this.#guard(action);
    this.#batch = undefined;
    const fits =
      batch.length <= MAX_BATCH && batch.reduce((sum, { length }) => sum + length, 0) <= MAX_BATCH_BYTES;
    if (batch.length > 1 && fits) this.send(encodeBatch(batch));
    else for (const data of batch) this.send(data);
  }

  #ping(): boolean {
    if (!this.visit) return false;
    const writer = new Writer().byte(KIND.ping);
    if (this.visit.can("flow")) for (const figure of this.listener.figures() ?? []) writer.varint(figure);
    this.send(writer.finish());
    return true;
  }

  #receive(data: Uint8Array): void {
    this.settings.received.add(data.length);
    if (data.length > MAX_MESSAGE_BYTES) throw badMessage(TOO_LARGE);
    const { visit } = this;
    const reader = new Reader(data);
    const kind = reader.byte();
    if (kind === KIND.rounds && visit?.listener) visit.listener.rounds(reader);
    else if (kind === KIND.control) this.#takeControl(readControl(reader));
    else if (kind === KIND.pong) this.#takePong(reader);
    else if (kind === KIND.piece && visit) {
      this.#pulse.answered();
      visit.takePiece(reader.varint(), reader.rest());
    } else throw badMessage(`a message of kind ${kind} is out of place`);
    this.#pulse.onMessage();
  }

  #takePong(reader: Reader): void {
    const pulse = this.#pulse;
    const { pingedAt } = pulse;
    if (pingedAt === undefined) throw badMessage("a pong answers no ping");
    const running = reader.byte() !== 0;
    const position = reader.varint(MAX_ROUND) + reader.byte() / ROUND_PARTS;
    pulse.pingedAt = undefined;
    pulse.answered();
    const again = this.listener.measure(pingedAt, running ? position : undefined);
    this.visit?.listener?.pong(reader.varint());
    if (again) pulse.ping();
  }

  #takeControl(message: Control | undefined): void {
    const { visit } = this;
    if (!message || message.type === "nudge") return;
    // A newer sequencer may give a code that this release does not know. It is passed on as it is.
    if (message.type === "close") throw new LockstepError(message.code as ErrorCode, message.message);
    if (message.type === "welcome" && (!visit || (message.match ?? 0) > (visit.welcome.match ?? Infinity))) {
      this.#enter(message);
    } else if (!visit) this.#answer(message);
    else if (message.type === "proceed") visit.deliver("proceed");
    else if (message.type === "offer") visit.takeOffer(message);
    else if (!this.listener.control(message)) visit.listener?.control(message);
  }

  #enter(welcome: Control<"welcome">): void {
    // Someone else may have opened the room first, and a peer with a password counts on it being locked.
    if (this.settings.password !== undefined && !welcome.room.needsPassword) {
      const message = `the room ${quote(welcome.room.name)} has no password, and is open to anyone`;
      throw new LockstepError("wrong-password", message);
    }
    this.visit?.end(new LockstepError("aborted", "the room has begun another match"));
    this.visit = new Visit(welcome, this, this.settings);
    this.#pulse.answered();
    this.#pulse.ping();
    this.#onWelcome?.(this.visit);
  }

  #answer(message: Control): void {
    const { password } = this.settings;
    if (this.listener.early?.(message)) return this.#pulse.answered();
    if (message.type !== "challenge" || this.#challenged)
      throw badMessage(`a ${message.type} is out of place`);
    if (password === undefined) throw new LockstepError("needs-password", "the room needs a password");
    this.#challenged = true;
    this.tell({ type: "proof", proof: prove(password, message.salt, message.nonce, nodeOf(this.hello.key)) });
  }
}

/** The error for a connection that is lost or cannot be made. */
export function unreachable(cause: string): LockstepError {
  return new LockstepError("unreachable", `the sequencer cannot be reached: ${printable(cause)}`);
}
