import { LockstepError } from "../base/errors.js";
import { quote } from "../base/text.js";
import { MAX_ROUND } from "../kernel/commands.js";
import type { Section } from "../kernel/types.js";
import type { Clock } from "../pilot/clock.js";
import { badMessage, Writer, type Reader } from "./bytes.js";
import type { Connection } from "./connection.js";
import { encodeControl, readControl, type Control, type RoomPlan } from "./control.js";
import type { Limits } from "./limits.js";
import type { Member, Seat } from "./member.js";
import { Referee } from "./referee.js";
import { RoundLog } from "./round-log.js";
import { Schedule } from "./schedule.js";
import { randomToken } from "./secrets.js";
import { Supply } from "./supply.js";
import type { Peer, RoomInfo, SequencerEvent } from "./types.js";
import { DIGEST_BYTES, KIND, PROTOCOL_VERSION, readAction, ROUND_PARTS } from "./wire.js";

/** How often seats, silences and the roster are seen to. It also caps how often a roster is sent. */
const CHORES_MS = 100;
/** After a longer sleep the room's clock slips, rather than flood its peers with empty rounds. */
const LONGEST_CATCH_UP_MS = 2000;
/** How long a round's verdict waits for a slow peer. It is well above any playable round trip. */
const PATIENCE_SECONDS = 2;
/** A peer found wrong more often than this within the span has a fault that healing does not mend. */
const MAX_HEALS = 5;
const HEAL_SPAN_MS = 60_000;

/** What a room needs from its sequencer. */
export interface RoomHost {
  readonly clock: Clock;
  readonly limits: Limits;
  storedBytes(): number;
  report(event: SequencerEvent): void;
  /** The room has closed. */
  remove(room: Room): void;
}

/** One game: it seats players, puts their commands in order and seals rounds by its own clock. */
export class Room {
  /** Tells this room from an earlier or later one of the same name. */
  readonly instance = randomToken();
  readonly supply: Supply;
  readonly #members = new Map<string, Member>();
  readonly #seats = new Map<string, Seat>();
  readonly #log: RoundLog;
  readonly #schedule: Schedule;
  readonly #referee: Referee<Member>;
  /** The time at which round 0 would have opened; undefined until the room runs. */
  #origin: number | undefined;
  #roster = 0;
  #choresAt = 0;
  #closed = false;
  #cancelTimer: () => void;

  constructor(
    readonly name: string,
    readonly simulation: number,
    readonly plan: RoomPlan,
    private readonly host: RoomHost,
  ) {
    const { round, nodes, roundsPerSecond } = plan;
    this.#log = new RoundLog(round, host.limits.backlogBytes);
    this.#schedule = new Schedule(round, nodes);
    this.#referee = new Referee(round, PATIENCE_SECONDS * roundsPerSecond, (...found) =>
      this.#heal(...found),
    );
    this.supply = new Supply({
      ...host,
      log: this.#log,
      roundsPerSecond,
      seeded: plan.seed !== undefined,
      inStep: () => this.#referee.peers,
    });
    for (const node of new Set(nodes)) this.#addSeat(node);
    this.#cancelTimer = host.clock.setTimer(() => this.#tick(), CHORES_MS);
  }

  info(): RoomInfo {
    const { title, levelName, levelChecksum, roundsPerSecond, minPlayers, maxPlayers, maxSpectators } =
      this.plan;
    return {
      ...{ name: this.name, title, levelName, levelChecksum, simulationVersion: this.simulation },
      ...{ round: this.#log.end, roundsPerSecond, running: this.#origin !== undefined },
      ...{ players: this.#seats.size, minPlayers, maxPlayers },
      spectators: [...this.#members.values()].filter(({ seat }) => !seat).length,
      maxSpectators,
      needsPassword: this.plan.lock !== undefined,
    };
  }

  /** Lets in a peer that has passed the handshake. Throws `room-full`. */
  admit(connection: Connection, node: string, { role, name }: Control<"hello">, created: boolean): void {
    const { players, maxPlayers, spectators, maxSpectators } = this.info();
    const earlier = this.#members.get(node);
    const [taken, places] = role === "player" ? [players, maxPlayers] : [spectators, maxSpectators];
    if (taken >= places && !(role === "player" ? this.#seats.has(node) : earlier?.role === role)) {
      throw new LockstepError("room-full", `the room ${quote(this.name)} has no place for another ${role}`);
    }
    const seat = role === "player" ? (this.#seats.get(node) ?? this.#addSeat(node)) : undefined;
    const member: Member = {
      ...{ connection, node, name, role, seat },
      ...{ asked: false, nextRound: undefined, wrong: false, wrongAt: earlier?.wrongAt ?? [], roster: -1 },
    };
    this.#members.set(node, member);
    earlier?.connection.drop("replaced", "another connection came with the same key");
    if (seat) Object.assign(seat, { name, emptySince: undefined });
    connection.handler = {
      receive: (kind, reader) => this.#receive(member, kind, reader),
      closed: (error) => this.#part(member, error),
    };
    connection.tell({
      ...{ type: "welcome", protocol: PROTOCOL_VERSION, room: this.info(), instance: this.instance },
      ...{ seed: this.plan.seed, created },
      seat: seat && { number: seat.number, resumed: this.#schedule.has(node), received: seat.received },
    });
    this.#roster++;
    this.host.report({ type: "joined", room: this.name, node, role });
  }

  /** Closes the room, and tells whoever is still in it. */
  close(reason: string): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#cancelTimer();
    for (const member of this.#members.values()) {
      this.#sendRounds(member);
      member.connection.drop("sequencer-lost", reason);
    }
    this.host.remove(this);
  }

  /** Closes the room if nobody is in it or may come back to it. */
  closeIfEmpty(): void {
    if (this.#members.size === 0 && this.#seats.size === 0) this.close("the room is empty");
  }

  #addSeat(node: string): Seat {
    const taken = [...this.#seats.values()].map(({ number }) => number);
    let number = 0;
    while (taken.includes(number)) number++;
    const seat = { number, name: "", received: 0, emptySince: this.host.clock.now() };
    this.#seats.set(node, seat);
    return seat;
  }

  #vacate(node: string): void {
    this.#seats.delete(node);
    if (this.#origin === undefined) this.#schedule.cancel(node);
    else this.#schedule.unregister(node);
    this.#roster++;
    this.host.report({ type: "left", room: this.name, node });
  }

  #part(member: Member, error?: LockstepError): void {
    const { node, seat } = member;
    this.#referee.remove(member);
    this.supply.remove(member);
    if (this.#closed) return;
    if (error)
      this.host.report({ type: "dropped", room: this.name, node, code: error.code, message: error.message });
    if (this.#members.get(node) === member) this.#members.delete(node);
    if (!seat) this.host.report({ type: "left", room: this.name, node });
    else if (this.#seats.get(node) === seat && this.#members.get(node)?.seat !== seat) {
      // Only a player in the game, which did nothing wrong, is expected back.
      const blameless = !error || ["timeout", "too-slow", "replaced"].includes(error.code);
      if (blameless && this.#schedule.has(node)) seat.emptySince = this.host.clock.now();
      else this.#vacate(node);
    }
    this.#roster++;
    this.closeIfEmpty();
  }

  #receive(member: Member, kind: number, reader: Reader): boolean {
    // Timers crawl in a hidden tab but messages still come, so a room hosted there is kept going by them.
    if (this.host.clock.now() > this.#choresAt + CHORES_MS) this.#tick();
    if (!member.connection.open) return true;
    let askedFor = false;
    if (kind === KIND.commands) this.#takeCommands(member, reader);
    else if (kind === KIND.digests) this.#takeDigests(member, reader);
    else if (kind === KIND.ping) this.#pong(member);
    else {
      if (kind === KIND.piece) askedFor = this.supply.piece(member, reader.varint(), reader.rest());
      else if (kind === KIND.control) askedFor = this.#takeControl(member, readControl(reader));
      else throw badMessage(`unknown kind of message ${kind}`);
      if (!this.#closed) this.supply.update();
    }
    return askedFor;
  }

  #takeCommands({ node, seat, nextRound }: Member, reader: Reader): void {
    if (!seat || nextRound === undefined) throw badMessage("only a player that is ready may send commands");
    while (!reader.done) {
      const round = reader.varint(MAX_ROUND);
      const action = readAction(reader);
      if (action.type === "register" || action.type === "unregister") {
        throw badMessage("only the sequencer registers and unregisters nodes");
      }
      this.#schedule.place(node, round, action);
      seat.received++;
    }
  }

  #takeDigests(member: Member, reader: Reader): void {
    const first = reader.varint(MAX_ROUND);
    const digests: string[] = [];
    while (!reader.done) digests.push(reader.hex(DIGEST_BYTES));
    if (first + digests.length - 1 > this.#log.end)
      throw badMessage("a digest is for a round that is not sealed");
    this.#referee.report(member, first, digests);
  }

  #pong({ connection, seat }: Member): void {
    const position = this.#position();
    const writer = new Writer().byte(KIND.pong).byte(this.#origin === undefined ? 0 : 1);
    writer.varint(Math.floor(position)).byte(Math.floor((position % 1) * ROUND_PARTS));
    connection.send(writer.varint(seat?.received ?? 0).finish());
  }

  #takeControl(member: Member, message: Control | undefined): boolean {
    switch (message?.type) {
      case "ack":
        return this.supply.acknowledge(member, message);
      case "offer":
      case "decline":
        this.supply.answer(member, message);
        break;
      case "want":
        if (member.asked) throw badMessage("a peer says only once what it wants");
        member.asked = true;
        this.supply.add(member, { level: message.level, own: message.round });
        break;
      case "reject":
        this.supply.reject(member);
        break;
      case "ready":
        this.#ready(member, message.round);
        break;
      case "bye":
        if (member.seat) this.#vacate(member.node);
        member.connection.end();
        break;
      default:
        if (message) throw badMessage(`a ${message.type} is out of place`);
    }
    return false;
  }

  #ready(member: Member, round: number): void {
    if (!this.supply.served(member) || round > this.#log.end) throw badMessage("a ready is out of place");
    this.supply.remove(member);
    member.wrong = false;
    member.nextRound ??= round;
    this.#referee.add(member, member.seat !== undefined, round);
    if (member.seat && !this.#schedule.has(member.node)) this.#schedule.register(member.node);
    const ready = this.#referee.peers.filter(({ seat }) => seat).length;
    const starts = this.#origin === undefined && ready >= this.plan.minPlayers;
    if (starts) {
      this.#origin = this.host.clock.now() - this.#msOf(this.#log.end);
      this.#roster++;
      this.#tick();
    }
    this.#sendRoster(starts ? this.#members.values() : [member]);
    this.#sendRounds(member);
  }

  #heal(member: Member, round: number, sections: Section[]): void {
    const { node, connection } = member;
    const now = this.host.clock.now();
    const notice = encodeControl({ type: "desync", node, round, sections });
    for (const other of this.#members.values())
      if (other.nextRound !== undefined) other.connection.send(notice);
    this.host.report({ type: "desync", room: this.name, node, round, sections });
    member.wrong = true;
    member.wrongAt = [...member.wrongAt.filter((time) => now - time < HEAL_SPAN_MS), now];
    this.supply.add(member, { level: false, badRound: round });
    if (member.wrongAt.length > MAX_HEALS) {
      connection.drop("out-of-step", `the state went wrong ${member.wrongAt.length} times in a minute`);
    }
  }

  #msOf(rounds: number): number {
    return (rounds * 1000) / this.plan.roundsPerSecond;
  }

  /** The room's clock, in rounds. Round r is sealed when it reaches r + 1. */
  #position(): number {
    if (this.#origin === undefined) return this.#log.end;
    const now = this.host.clock.now();
    this.#origin = Math.max(this.#origin, now - this.#msOf(this.#log.end + 1) - LONGEST_CATCH_UP_MS);
    return Math.max(this.#log.end, ((now - this.#origin) * this.plan.roundsPerSecond) / 1000);
  }

  #tick(): void {
    this.#cancelTimer();
    // The slack keeps a timer that fires exactly on time from missing its round by a rounding error.
    const due = Math.floor(this.#position() + 1e-6);
    if (due >= MAX_ROUND) return this.close("the game has reached the last round");
    while (this.#log.end < due) this.#log.append(this.#schedule.seal());
    for (const member of this.#members.values()) this.#sendRounds(member);
    const now = this.host.clock.now();
    if (now >= this.#choresAt) this.#chores(now);
    if (this.#closed) return;
    const sealIn = (this.#origin ?? Infinity) + this.#msOf(this.#log.end + 1) - now;
    this.#cancelTimer = this.host.clock.setTimer(() => this.#tick(), Math.min(sealIn, CHORES_MS));
  }

  #sendRounds(member: Member): void {
    const { connection } = member;
    while (member.nextRound !== undefined && member.nextRound < this.#log.end && connection.open) {
      if (!this.#log.reaches(member.nextRound)) return this.#dropSlow(member);
      if (connection.busy) return;
      const { end, message } = this.#log.read(member.nextRound);
      connection.send(message);
      member.nextRound = end;
    }
  }

  #dropSlow({ connection }: Member): void {
    connection.drop("too-slow", `more than ${this.host.limits.backlogBytes} bytes were waiting to be read`);
  }

  #chores(now: number): void {
    const { silenceMs, seatMs } = this.host.limits;
    this.#choresAt = now + CHORES_MS;
    for (const member of this.#members.values()) {
      const { connection } = member;
      if (connection.flooded) this.#dropSlow(member);
      else if (now - connection.heardAt > silenceMs)
        connection.drop("timeout", `nothing came for ${silenceMs} ms`);
    }
    for (const [node, { emptySince }] of this.#seats) {
      if (emptySince !== undefined && now - emptySince >= seatMs) this.#vacate(node);
    }
    this.#believeSurvivor();
    this.supply.update();
    this.#sendRoster(this.#members.values());
    this.closeIfEmpty();
  }

  /** When all who were believed have gone, a peer that waits to be healed has the only state there is. */
  #believeSurvivor(): void {
    if (this.#referee.peers.length > 0) return;
    const survivor = [...this.#members.values()].find((it) => it.wrong && !this.supply.served(it));
    if (!survivor) return;
    survivor.wrong = false;
    this.supply.remove(survivor);
    this.#referee.forget();
    this.#referee.add(survivor, survivor.seat !== undefined, this.#log.end);
  }

  #sendRoster(members: Iterable<Member>): void {
    let message: Uint8Array | undefined;
    for (const member of members) {
      if (member.roster === this.#roster || member.nextRound === undefined || member.connection.busy)
        continue;
      const running = this.#origin !== undefined;
      message ??= encodeControl({ type: "roster", running, round: this.#log.end, peers: this.#peers() });
      member.roster = this.#roster;
      member.connection.send(message);
    }
  }

  #peers(): Peer[] {
    const players = [...this.#seats].map(([node, { name, emptySince }]): Peer => ({
      node,
      name,
      role: "player",
      connected: emptySince === undefined,
    }));
    const spectators = [...this.#members.values()].filter(({ seat }) => !seat);
    return [...players, ...spectators.map(({ node, name, role }) => ({ node, name, role, connected: true }))];
  }
}
