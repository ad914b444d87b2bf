// The peers of a room that was lost elsewhere, waiting until there are enough of them to go on here.
import { LockstepError } from "../../../base/errors.js";
import { MAX_ROUND } from "../../game/contract.js";
import { badMessage, type Reader } from "../protocol/bytes.js";
import type { Control } from "../protocol/control.js";
import { readRound } from "../protocol/entry.js";
import type { Handover } from "../protocol/handover.js";
import type { Connection } from "./connection.js";
import type { RoomHost } from "./room-parts.js";

/** Once enough have come, the rest are given this long, as one of them may hold a later round. */
const GRACE_MS = 1200;
/** How long peers have to pledge, and to give their rounds. */
const PLEDGE_MS = 1500;
/** What holding a round costs beyond its bytes. */
const ROUND_OVERHEAD = 32;

/** One peer that waits. */
export interface Guest {
  readonly connection: Connection;
  readonly node: string;
  readonly hello: Control<"hello">;
  readonly handover: Handover;
  /** Whether it has promised not to go back to the old relay, and whether it has given its rounds. */
  pledge?: "given" | "done";
  /** Lets it into the room, which is open by then. */
  enter(): void;
}

/** All that it takes to open the room. */
export interface Takeover {
  readonly hello: Control<"hello">;
  readonly handover: Handover;
  /** The last sealed rounds, up to that of the plan. */
  readonly rounds: readonly Uint8Array[];
}

const isAhead = ({ handover: a }: Guest, { handover: b }: Guest): boolean =>
  a.match.number === b.match.number ? a.plan.round > b.plan.round : a.match.number > b.match.number;
const foremost = (guests: readonly Guest[]): Guest | undefined =>
  guests.reduce<Guest | undefined>(
    (best, guest) => (!best || isAhead(guest, best) ? guest : best),
    undefined,
  );

/**
 * The room opens only for more than half of its seats, and never for one peer of several. Each pledges first, so
 * that none is counted here while it goes back to the old relay.
 */
export class Gathering {
  readonly #guests = new Map<string, Guest>();
  readonly #rounds = new Map<number, Uint8Array>();
  #bytes = 0;
  /** The guest whose match's rounds are being collected. */
  #asked: Guest | undefined;
  #over = false;
  #cancelTimer: (() => void) | undefined;

  constructor(
    private readonly host: RoomHost,
    /** Called once, with nothing if the room is not to be. What it throws turns the guests away. */
    private readonly onEnd: (takeover?: Takeover) => void,
  ) {}

  add(guest: Guest): void {
    const earlier = this.#guests.get(guest.node);
    this.#guests.set(guest.node, guest);
    earlier?.connection.drop("replaced", "another connection came with the same key");
    guest.connection.tell({ type: "parked" });
    if (this.#asked) this.#recall(guest, this.#asked.handover.plan.round);
    else this.#review();
  }

  remove(guest: Guest): void {
    if (this.#over || this.#guests.get(guest.node) !== guest) return;
    this.#guests.delete(guest.node);
    if (this.#guests.size === 0) this.#end();
    else this.#review();
  }

  takePledge(guest: Guest, done: boolean): void {
    if (!this.#asked || guest.pledge === "done") throw badMessage("a pledge is out of place");
    guest.pledge = done ? "done" : "given";
    if (!this.#over) this.#review();
    else if (done) guest.enter();
  }

  /** Takes a message of sealed rounds, and tells whether it was welcome. */
  takeRounds(guest: Guest, reader: Reader): boolean {
    if (guest.pledge !== "given") throw badMessage("rounds are out of place");
    const { plan, match } = guest.handover;
    if (this.#over || match.number !== this.#asked?.handover.match.number) return false;
    const before = this.#bytes;
    for (let round = reader.varint(MAX_ROUND); !reader.done && round < plan.round; round++) {
      const start = reader.position;
      readRound(reader, guest.hello.game !== undefined, () => undefined);
      if (this.#rounds.has(round) || this.#bytes > this.host.limits.backlogBytes / 2) continue;
      const bytes = reader.since(start);
      this.#rounds.set(round, bytes);
      this.#bytes += bytes.length + ROUND_OVERHEAD;
    }
    return this.#bytes > before;
  }

  /** The guest whose account of the room counts, if there are enough of these by it. */
  #spokesman(guests: readonly Guest[]): Guest | undefined {
    const spokesman = foremost(guests.filter(({ hello }) => hello.role === "player"));
    if (!spokesman) return undefined;
    const { seats, present } = spokesman.handover;
    const seated = seats.filter((seat) => guests.some(({ node }) => node === seat.node));
    return 2 * seated.length > seats.length && guests.length >= Math.min(2, present.length)
      ? spokesman
      : undefined;
  }

  #review(): void {
    const guests = [...this.#guests.values()];
    if (this.#asked) {
      if (guests.every(({ pledge }) => pledge === "done")) this.#decide();
      return;
    }
    const spokesman = this.#spokesman(guests);
    if (spokesman?.handover.present.every((node) => this.#guests.has(node))) this.#ask();
    else if (spokesman) this.#cancelTimer ??= this.host.clock.setTimer(() => this.#ask(), GRACE_MS);
    else this.#stopTimer();
  }

  /** The foremost gives the last rounds, and whoever has the longest memory those before, for any who are behind. */
  #ask(): void {
    const guests = [...this.#guests.values()];
    const leader = (this.#asked = foremost(guests) as Guest);
    const { match, seats, plan } = leader.handover;
    const peers = guests.filter(({ handover }) => handover.match.number === match.number);
    const [keeper] = peers.toSorted((a, b) => a.handover.oldest - b.handover.oldest);
    const least = Math.min(...peers.map(({ handover }) => handover.plan.round));
    const awaited = seats.some(({ node }) => !this.#guests.has(node));
    const from = awaited
      ? Math.min(least, plan.round - (plan.roundsPerSecond * this.host.limits.seatMs) / 1000)
      : least;
    this.#stopTimer();
    this.#cancelTimer = this.host.clock.setTimer(() => this.#decide(), PLEDGE_MS);
    for (const guest of guests) {
      this.#recall(
        guest,
        guest === keeper ? from : guest === leader ? keeper.handover.plan.round : MAX_ROUND,
      );
    }
  }

  #recall({ connection }: Guest, from: number): void {
    connection.tell({ type: "recall", round: Math.max(0, Math.floor(from)) });
  }

  #decide(): void {
    const guests = [...this.#guests.values()];
    const pledged = guests.filter(({ pledge }) => pledge);
    const spokesman = this.#spokesman(pledged);
    try {
      if (!spokesman) throw new LockstepError("timeout", "too few of the room's peers came");
      const { number } = spokesman.handover.match;
      const leader = foremost(pledged.filter(({ handover }) => handover.match.number === number)) as Guest;
      const { round, nodes } = leader.handover.plan;
      const rounds: Uint8Array[] = [];
      const collected = number === this.#asked?.handover.match.number ? this.#rounds : undefined;
      for (let bytes; (bytes = collected?.get(round - 1 - rounds.length));) rounds.push(bytes);
      const handover = { ...spokesman.handover, plan: { ...spokesman.handover.plan, round, nodes } };
      this.#end({ hello: spokesman.hello, handover, rounds: rounds.reverse() });
    } catch (error) {
      this.#end();
      for (const { connection } of guests) connection.end(error as LockstepError);
      return;
    }
    for (const guest of pledged) if (guest.pledge === "done") guest.enter();
  }

  #end(takeover?: Takeover): void {
    this.#stopTimer();
    if (this.#over) return;
    this.#over = true;
    this.onEnd(takeover);
  }

  #stopTimer(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
  }
}
