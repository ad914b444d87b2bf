import { saveLevel } from "../../../liquid/formats/level-file.js";
import type { Pilot, PilotSnapshot, PilotState } from "../../pilot/types.js";
import { Writer } from "../protocol/bytes.js";
import type { Control } from "../protocol/control.js";
import type { Link } from "./link.js";
import { Upload, type Parcel } from "../protocol/transfer.js";
import { COMPARED_ROUNDS, digestOf, KIND } from "../protocol/wire.js";

/** What a peer does for the room over one connection: it reports digests, and gives parcels when asked. */
export class Witness {
  /** Digests not yet sent, for the rounds from `#first` on. */
  #digests: string[] = [];
  #first = 0;
  #upload: Upload | undefined;
  /** The newest request. One that comes while another is being packed takes its place. */
  #request: Control<"request"> | undefined;
  #packing = false;

  constructor(
    private readonly pilot: Pilot,
    private readonly link: Link,
    /** The room's round when this connection began. Nobody compares rounds from long before it. */
    roomRound: number,
  ) {
    const stop = pilot.on("round", ({ round, sections }) => {
      if (round < roomRound - COMPARED_ROUNDS) return;
      if (round !== this.#first + this.#digests.length) this.forget(round);
      if (this.#digests.push(digestOf(sections)) >= COMPARED_ROUNDS) this.report();
    });
    void link.ended.then(stop);
  }

  /** Drops the unsent digests, which are of a state that has been replaced. */
  forget(nextRound: number): void {
    this.#digests = [];
    this.#first = nextRound;
  }

  /** Sends the digests gathered so far. */
  report(): void {
    if (this.#digests.length === 0) return;
    this.link.send(new Writer().byte(KIND.digests).varint(this.#first).hex(this.#digests.join("")).finish());
    this.forget(this.#first + this.#digests.length);
  }

  acknowledge(ack: Control<"ack">): void {
    if (this.#upload?.acknowledge(ack) && this.#upload.done) this.#upload = undefined;
  }

  /** Packs what is asked for and starts sending it. It never rejects. */
  async give(request: Control<"request">): Promise<void> {
    this.#request = request;
    if (this.#packing) return;
    this.#packing = true;
    while (this.#request) {
      const { id, cargo, round }: Control<"request"> = this.#request;
      this.#request = undefined;
      const parcel = await this.#pack(cargo, round).catch(() => undefined);
      if (parcel) this.#upload = new Upload(id, parcel, this.link.send);
      else this.link.tell({ type: "decline", id });
    }
    this.#packing = false;
  }

  async #pack(cargo: Parcel["cargo"], round: number | undefined): Promise<Parcel> {
    const { pilot } = this;
    if (cargo === "level") return { cargo, round: 0, data: saveLevel(pilot.level) };
    const snapshot = (state: PilotState): Promise<PilotSnapshot> =>
      pilot.snapshot(state, { includeLevel: false });
    // A peer that joined after the round asked for gives its newest state instead.
    const past = round === undefined ? undefined : await snapshot(round).catch(() => undefined);
    return { cargo, ...(past ?? (await snapshot("reference"))) };
  }
}
