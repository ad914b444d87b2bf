import type { Connection } from "./connection.js";
import { encodeControl, type Control, type RoomPlan } from "../protocol/control.js";
import type { Peer, Role } from "../types.js";

/** A player's place in a room. It outlives a connection, so that the player can come back. */
export interface Seat {
  /** Unique in the room. Sessions make cursor ids from it. */
  readonly number: number;
  name: string;
  /** How many commands have come from it, so that a returning player knows which to send again. */
  received: number;
  /** When it lost its connection; undefined while it has one. */
  emptySince: number | undefined;
}

/** One connected peer of a room. */
export interface Member {
  readonly connection: Connection;
  readonly node: string;
  readonly name: string;
  readonly role: Role;
  readonly seat: Seat | undefined;
  /** Whether it has said what it lacks. */
  asked: boolean;
  /** The next round to send it; undefined until it has a state. */
  nextRound: number | undefined;
  /** Whether it was found wrong and is not healed yet. */
  wrong: boolean;
  /** When it was found wrong, lately. */
  wrongAt: number[];
  /** The edition of the roster that it was last sent. */
  edition: number;
}

/** Who is in a room, and whose seats are kept. */
export class Roster {
  readonly members = new Map<string, Member>();
  readonly seats = new Map<string, Seat>();
  #edition = 0;

  /** The nodes of the first state start with empty seats. */
  constructor(
    private readonly plan: RoomPlan,
    now: number,
  ) {
    for (const node of new Set(plan.nodes)) this.#addSeat(node).emptySince = now;
  }

  get spectators(): Member[] {
    return [...this.members.values()].filter(({ seat }) => !seat);
  }

  /** Whether there is a place for a node, which there always is in its own old one. */
  hasPlace(node: string, role: Role): boolean {
    if (role === "player") return this.seats.has(node) || this.seats.size < this.plan.maxPlayers;
    return this.members.get(node)?.role === role || this.spectators.length < this.plan.maxSpectators;
  }

  /** Adds a peer in the place of any earlier connection of its node, which the caller must drop. */
  add(connection: Connection, node: string, { role, name }: Control<"hello">): Member {
    const seat = role === "player" ? (this.seats.get(node) ?? this.#addSeat(node)) : undefined;
    if (seat) Object.assign(seat, { name, emptySince: undefined });
    const wrongAt = this.members.get(node)?.wrongAt ?? [];
    const member: Member = {
      connection,
      node,
      name,
      role,
      seat,
      asked: false,
      nextRound: undefined,
      wrong: false,
      wrongAt,
      edition: -1,
    };
    this.members.set(node, member);
    this.touch();
    return member;
  }

  /** Takes a peer out, and tells whether that leaves its seat empty. */
  remove(member: Member, now: number): boolean {
    const { node, seat } = member;
    if (this.members.get(node) === member) this.members.delete(node);
    this.touch();
    if (!seat || this.seats.get(node) !== seat || this.members.get(node)?.seat === seat) return false;
    seat.emptySince = now;
    return true;
  }

  removeSeat(node: string): void {
    this.seats.delete(node);
    this.touch();
  }

  /** Notes that everyone is due a new roster. */
  touch(): void {
    this.#edition++;
  }

  /** Sends the roster to those of `members` who are ready, lack this edition and can take it. */
  publish(members: Iterable<Member>, running: boolean, round: number): void {
    let message: Uint8Array | undefined;
    for (const member of members) {
      if (member.edition === this.#edition || member.nextRound === undefined || member.connection.busy)
        continue;
      message ??= encodeControl({ type: "roster", running, round, peers: this.#peers() });
      member.edition = this.#edition;
      member.connection.send(message);
    }
  }

  #peers(): Peer[] {
    const players = [...this.seats].map(([node, { name, emptySince }]): Peer => ({
      node,
      name,
      role: "player",
      connected: emptySince === undefined,
    }));
    return [
      ...players,
      ...this.spectators.map(({ node, name, role }) => ({ node, name, role, connected: true })),
    ];
  }

  #addSeat(node: string): Seat {
    const taken = [...this.seats.values()].map(({ number }) => number);
    let number = 0;
    while (taken.includes(number)) number++;
    const seat = { number, name: "", received: 0, emptySince: undefined };
    this.seats.set(node, seat);
    return seat;
  }
}
