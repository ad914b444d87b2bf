// The arbiter in one room. It speaks the protocol as a spectator does, but has no draft and no clock to keep.
import { LockstepError, messageOf } from "../../base/errors.js";
import type { Kinds, Machine, Saved } from "../../engine/game/contract.js";
import { badMessage, Reader } from "../../engine/net/protocol/bytes.js";
import { CAPABILITIES, encodeControl, readControl, type Control } from "../../engine/net/protocol/control.js";
import { Upload } from "../../engine/net/protocol/transfer.js";
import { KIND, MAX_HELD_ROUNDS, PROTOCOL_VERSION } from "../../engine/net/protocol/wire.js";
import type { Dialect } from "../../engine/net/session/dialect.js";
import { findLevel } from "../../engine/net/session/intake.js";
import { Visit } from "../../engine/net/session/visit.js";
import type { Brief, Question } from "./messages.js";
import { Reel } from "./reel.js";
import { Trial, type Tools } from "./trial.js";

/** Nobody waits for the arbiter's verdict, so rounds come to it in bunches of this length. */
const HOLD_MS = 100;
/** An arbiter is known by its connection, so its key opens nothing. */
const KEY = "0".repeat(64);

/** Whatever goes wrong ends its room, and no other. */
export class Judge {
  #visit: Visit | undefined;
  #trial: Trial | undefined;
  #level: Kinds["level"] | undefined;
  #upload: Upload | undefined;
  /** Settles when the replays that have ended are on disk. */
  #written: Promise<unknown> = Promise.resolve();
  #over = false;

  constructor(
    private readonly brief: Brief,
    private readonly dialect: Dialect,
    private readonly tools: Tools,
  ) {
    const { name: room, game, simulation } = brief;
    const who = { role: "spectator" as const, name: "", key: KEY, can: [...CAPABILITIES] };
    this.#send(encodeControl({ type: "hello", protocol: PROTOCOL_VERSION, room, game, simulation, ...who }));
  }

  receive(data: Uint8Array): void {
    if (this.#over) return;
    try {
      const reader = new Reader(data);
      const kind = reader.byte();
      if (kind === KIND.rounds) this.#trial?.play(reader);
      else if (kind === KIND.piece) this.#visit?.takePiece(reader.varint(), reader.rest());
      else if (kind === KIND.control) this.#takeControl(readControl(reader));
    } catch (error) {
      this.fail(messageOf(error));
    }
  }

  /** It never rejects. */
  async answer(question: Question): Promise<Uint8Array | undefined> {
    const trial = this.#trial;
    if (question.type === "draw") return trial?.draw().catch(() => undefined);
    if (question.type === "finish") await (trial?.match === question.match ? trial.finish() : undefined);
    else this.#leave();
    await this.#written;
    return undefined;
  }

  fail(message: string): void {
    if (this.#over) return;
    this.tools.tell({ type: "stop", message });
    this.#leave();
  }

  readonly #send = (data: Uint8Array): void => this.tools.tell({ type: "data", data });

  #leave(): void {
    this.#over = true;
    this.#endMatch();
  }

  #endMatch(): void {
    this.#visit?.end(new LockstepError("aborted", "the match is over"));
    this.#written = Promise.all([this.#written, this.#trial?.close()]).then(() => {});
    this.#trial = this.#upload = undefined;
  }

  #takeControl(message: Control | undefined): void {
    const visit = this.#visit as Visit;
    if (message?.type === "welcome") {
      this.#endMatch();
      const next = new Visit(message, { send: this.#send, sendCommands: this.#send }, this.dialect);
      this.#during((this.#visit = next), this.#load(next));
    } else if (message?.type === "proceed") visit.deliver("proceed");
    else if (message?.type === "offer") visit.takeOffer(message);
    else if (message?.type === "request") this.#during(visit, this.#give(visit, message));
    else if (message?.type === "ack" && this.#upload?.acknowledge(message) && this.#upload.done) {
      this.#upload = undefined;
    }
  }

  #during(visit: Visit, work: Promise<void>): void {
    work.catch((error: unknown) => visit.open && this.fail(messageOf(error)));
  }

  async #load(visit: Visit): Promise<void> {
    const { dialect, brief, tools } = this;
    const { room, seed, match = 1 } = visit.welcome;
    const own = brief.checkpoint?.match === match ? brief.checkpoint.state : undefined;
    const known = await findLevel(visit, dialect, [this.#level]);
    visit.tell({
      type: "want",
      level: !known,
      round: own?.round ?? (seed === undefined ? undefined : 0),
      match,
    });
    const level = (this.#level = known ?? (await this.#receiveLevel(visit)));
    const { roundsPerSecond } = dialect.factsOf(level);
    if (roundsPerSecond !== room.roundsPerSecond) {
      throw badMessage(
        `the room has ${room.roundsPerSecond} rounds a second, and its game ${roundsPerSecond}`,
      );
    }
    const game = await tools.shift.load(async () => {
      // Of many quick rematches, only the last is worth making.
      visit.check();
      return dialect.simulation.create(level, { seed });
    });
    try {
      await this.#takeState(visit, game, own);
      const records = tools.terms.recordDir !== undefined && room.phase !== "over";
      const reel = records ? new Reel(await dialect.subjectOf(game), brief, match, tools) : undefined;
      visit.check();
      const hold = Math.min(Math.floor((HOLD_MS * roundsPerSecond) / 1000), MAX_HELD_ROUNDS);
      visit.tell({ type: "ready", round: game.round, hold });
      this.#trial = new Trial({ game, dialect, visit, reel, delayMs: brief.spectatorDelay }, tools);
    } catch (error) {
      tools.shift.run(() => game.dispose());
      throw error;
    }
  }

  async #receiveLevel(visit: Visit): Promise<Kinds["level"]> {
    const parcel = await visit.delivery();
    if (parcel === "proceed") throw badMessage("the level was to come first");
    return this.tools.shift.load(() =>
      this.dialect.unpackLevel(parcel.data, visit.welcome.room.levelChecksum),
    );
  }

  /** A peer's snapshot is taken only where there is nothing else to start from. */
  async #takeState(visit: Visit, game: Machine, own: Saved | undefined): Promise<void> {
    const { shift } = this.tools;
    const parcel = await visit.delivery();
    if (parcel === "proceed") return own && shift.run(() => game.load(own));
    if (own || visit.welcome.seed !== undefined)
      throw new LockstepError("too-slow", "the arbiter is too far behind");
    await shift.load(() => game.read(parcel.data));
    if (game.round !== parcel.round) throw badMessage("the room's snapshot is of another round than it says");
  }

  async #give(visit: Visit, { id, cargo, round }: Control<"request">): Promise<void> {
    const packed = await (this.#trial as Trial).pack(cargo, round);
    if (visit.open) this.#upload = new Upload(id, { cargo, ...packed }, visit.send);
  }
}
