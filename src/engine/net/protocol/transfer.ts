// A level or snapshot crosses a connection in pieces, so that commands and rounds can pass in between.
import { Writer, badMessage } from "./bytes.js";
import { encodeControl, type Cargo, type Control } from "./control.js";
import { KIND } from "./wire.js";

/** With its header, a piece fits in the 16 KiB that every WebRTC stack carries as one message. */
const PIECE_BYTES = 16_000;
/** Bytes sent and not yet acknowledged. More would be faster, but would hold up the rounds behind them. */
const WINDOW_BYTES = 8 * PIECE_BYTES;

type Send = (data: Uint8Array) => void;

/** A level or a snapshot, packed. The round of a level is 0. */
export interface Parcel {
  readonly cargo: Cargo;
  readonly round: number;
  readonly data: Uint8Array;
}

/** The sending side of one transfer. It starts at once. */
export class Upload {
  #sent = 0;
  #acknowledged = 0;

  constructor(
    readonly id: number,
    readonly parcel: Parcel,
    private readonly send: Send,
  ) {
    const { cargo, round, data } = parcel;
    send(encodeControl({ type: "offer", id, cargo, round, size: data.length }));
    this.#fillWindow();
  }

  /** Whether the receiver has it all. */
  get done(): boolean {
    return this.#acknowledged === this.parcel.data.length;
  }

  /** Takes an acknowledgement, and tells whether it was news. */
  acknowledge({ id, bytes }: Control<"ack">): boolean {
    if (id !== this.id || bytes <= this.#acknowledged || bytes > this.#sent) return false;
    if (bytes % PIECE_BYTES !== 0 && bytes !== this.parcel.data.length) return false;
    this.#acknowledged = bytes;
    this.#fillWindow();
    return true;
  }

  #fillWindow(): void {
    const { data } = this.parcel;
    while (this.#sent < data.length && this.#sent - this.#acknowledged < WINDOW_BYTES) {
      const piece = data.subarray(this.#sent, this.#sent + PIECE_BYTES);
      this.#sent += piece.length;
      this.send(new Writer().byte(KIND.piece).varint(this.id).finish(piece));
    }
  }
}

/** The receiving side of one transfer. The caller has checked the size that is offered. */
export class Download {
  readonly id: number;
  readonly parcel: Parcel;
  #received = 0;

  constructor(
    { id, cargo, round, size }: Control<"offer">,
    private readonly send: Send,
  ) {
    this.id = id;
    this.parcel = { cargo, round, data: new Uint8Array(size) };
  }

  /** Takes the next piece, and tells whether the parcel is whole. */
  add(piece: Uint8Array): boolean {
    const { data } = this.parcel;
    if (piece.length !== Math.min(PIECE_BYTES, data.length - this.#received)) {
      throw badMessage("a piece has the wrong length");
    }
    data.set(piece, this.#received);
    this.#received += piece.length;
    this.send(encodeControl({ type: "ack", id: this.id, bytes: this.#received }));
    return this.#received === data.length;
  }
}
