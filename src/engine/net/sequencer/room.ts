import { LockstepError, type ErrorCode } from "../../../base/errors.js";
import { quote } from "../../../base/text.js";
import { MAX_ROUND } from "../../../liquid/kernel/commands.js";
import type { Section } from "../../../liquid/kernel/types.js";
import type { Clock } from "../../../base/clock.js";
import { badMessage, Writer, type Reader } from "../protocol/bytes.js";
import type { Connection } from "./connection.js";
import { encodeControl, readControl, type Control, type RoomPlan } from "../protocol/control.js";
import type { SequencerLimits } from "./limits.js";
import { Referee } from "./referee.js";
import { RoomClock } from "./room-clock.js";
import { Roster, type Member } from "./roster.js";
import { RoundLog } from "./round-log.js";
import { Schedule } from "./schedule.js";
import { randomToken } from "../protocol/secrets.js";
import { Supply } from "./supply.js";
import type { RoomInfo, SequencerEvent } from "../types.js";
import {
  DIGEST_BYTES,
  KIND,
  PROTOCOL_VERSION,
  readAction,
  ROUND_PARTS,
  type Stamped,
} from "../protocol/wire.js";

/** How often seats, silences and the roster are seen to. It also caps how often a roster is sent. */
const CHORES_MS = 100;
/** How long a round's verdict waits for a slow peer. It is well above any playable round trip. */
const PATIENCE_SECONDS = 2;
/** A peer found wrong more often than this within the span has a fault that healing does not mend. */
const MAX_HEALS = 5;
const HEAL_SPAN_MS = 60_000;
/** A player dropped with one of these did nothing wrong, and keeps its seat. */
const BLAMELESS: ErrorCode[] = ["timeout", "too-slow", "replaced"];

/** What a room needs from its sequencer. */
export interface RoomHost {
  readonly clock: Clock;
  readonly limits: SequencerLimits;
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
  readonly #roster: Roster;
  readonly #time: RoomClock;
  readonly #log: RoundLog;
  readonly #schedule: Schedule;
  readonly #referee: Referee<Member>;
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
    this.#roster = new Roster(plan, host.clock.now());
    this.#time = new RoomClock(host.clock, roundsPerSecond);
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
    this.#cancelTimer = host.clock.setTimer(() => this.#tick(), CHORES_MS);
  }

  info(): RoomInfo {
    const { plan } = this;
    return {
      name: this.name,
      title: plan.title,
      levelName: plan.levelName,
      levelChecksum: plan.levelChecksum,
      simulationVersion: this.simulation,
      round: this.#log.end,
      roundsPerSecond: plan.roundsPerSecond,
      running: this.#time.running,
      players: this.#roster.seats.size,
      minPlayers: plan.minPlayers,
      maxPlayers: plan.maxPlayers,
      spectators: this.#roster.spectators.length,
      maxSpectators: plan.maxSpectators,
      needsPassword: plan.lock !== undefined,
    };
  }

  /** Lets in a peer that has passed the handshake. Throws `room-full`. */
  admit(connection: Connection, node: string, hello: Control<"hello">, created: boolean): void {
    const { role } = hello;
    if (!this.#roster.hasPlace(node, role)) {
      throw new LockstepError("room-full", `the room ${quote(this.name)} has no place for another ${role}`);
    }
    const earlier = this.#roster.members.get(node);
    const member = this.#roster.add(connection, node, hello);
    const { seat } = member;
    earlier?.connection.drop("replaced", "another connection came with the same key");
    connection.handler = {
      receive: (kind, reader) => this.#receive(member, kind, reader),
      closed: (error) => this.#part(member, error),
    };
    connection.tell({
      type: "welcome",
      protocol: PROTOCOL_VERSION,
      room: this.info(),
      instance: this.instance,
      seed: this.plan.seed,
      created,
      seat: seat && { number: seat.number, resumed: this.#schedule.has(node), received: seat.received },
    });
    this.host.report({ type: "joined", room: this.name, node, role });
  }

  /** Closes the room, and tells whoever is still in it. */
  close(reason: string): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#cancelTimer();
    for (const member of this.#roster.members.values()) {
      this.#sendRounds(member);
      member.connection.drop("sequencer-lost", reason);
    }
    this.host.remove(this);
  }

  #closeIfEmpty(): void {
    if (this.#roster.members.size + this.#roster.seats.size === 0) this.close("the room is empty");
  }

  #vacate(node: string): void {
    this.#roster.removeSeat(node);
    if (this.#time.running) this.#schedule.unregister(node);
    else this.#schedule.cancel(node);
    this.host.report({ type: "left", room: this.name, node });
  }

  #part(member: Member, error?: LockstepError): void {
    const { node, seat } = member;
    const { clock, report } = this.host;
    this.#referee.remove(member);
    this.supply.remove(member);
    if (this.#closed) return;
    const emptied = this.#roster.remove(member, clock.now());
    const expectedBack = this.#schedule.has(node) && (!error || BLAMELESS.includes(error.code));
    if (error) report({ type: "dropped", room: this.name, node, code: error.code, message: error.message });
    if (!seat) report({ type: "left", room: this.name, node });
    else if (emptied && !expectedBack) this.#vacate(node);
    this.#closeIfEmpty();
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
    // All are read before any is placed, so that a malformed message changes nothing.
    const commands: Stamped[] = [];
    while (!reader.done) {
      const round = reader.varint(MAX_ROUND);
      const action = readAction(reader);
      if (action.type === "register" || action.type === "unregister") {
        throw badMessage("only the sequencer registers and unregisters nodes");
      }
      commands.push({ round, action });
    }
    for (const { round, action } of commands) {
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
    const position = this.#time.position(this.#log.end);
    const writer = new Writer().byte(KIND.pong).byte(Number(this.#time.running));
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
    const starts = !this.#time.running && ready >= this.plan.minPlayers;
    if (starts) {
      this.#time.start(this.#log.end);
      this.#roster.touch();
      this.#tick();
    }
    this.#roster.publish(
      starts ? this.#roster.members.values() : [member],
      this.#time.running,
      this.#log.end,
    );
    this.#sendRounds(member);
  }

  #heal(member: Member, round: number, sections: Section[]): void {
    const { node, connection } = member;
    const now = this.host.clock.now();
    const notice = encodeControl({ type: "desync", node, round, sections });
    for (const other of this.#roster.members.values())
      if (other.nextRound !== undefined) other.connection.send(notice);
    this.host.report({ type: "desync", room: this.name, node, round, sections });
    member.wrong = true;
    member.wrongAt = [...member.wrongAt.filter((time) => now - time < HEAL_SPAN_MS), now];
    this.supply.add(member, { level: false, badRound: round });
    if (member.wrongAt.length > MAX_HEALS) {
      connection.drop("out-of-step", `the state went wrong ${member.wrongAt.length} times in a minute`);
    }
  }

  #tick(): void {
    this.#cancelTimer();
    // The slack keeps a timer that fires exactly on time from missing its round by a rounding error.
    const due = Math.floor(this.#time.position(this.#log.end) + 1e-6);
    if (due >= MAX_ROUND) return this.close("the game has reached the last round");
    while (this.#log.end < due) this.#log.append(this.#schedule.seal());
    for (const member of this.#roster.members.values()) this.#sendRounds(member);
    const now = this.host.clock.now();
    if (now >= this.#choresAt) this.#chores(now);
    if (this.#closed) return;
    const sealIn = this.#time.untilSeal(this.#log.end);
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
    for (const member of this.#roster.members.values()) {
      const { connection } = member;
      if (connection.flooded) this.#dropSlow(member);
      else if (now - connection.heardAt > silenceMs)
        connection.drop("timeout", `nothing came for ${silenceMs} ms`);
    }
    for (const [node, { emptySince }] of this.#roster.seats) {
      if (emptySince !== undefined && now - emptySince >= seatMs) this.#vacate(node);
    }
    this.#believeSurvivor();
    this.supply.update();
    this.#roster.publish(this.#roster.members.values(), this.#time.running, this.#log.end);
    this.#closeIfEmpty();
  }

  /** When all who were believed have gone, a peer that waits to be healed has the only state there is. */
  #believeSurvivor(): void {
    if (this.#referee.peers.length > 0) return;
    const survivor = [...this.#roster.members.values()].find((it) => it.wrong && !this.supply.served(it));
    if (!survivor) return;
    survivor.wrong = false;
    this.supply.remove(survivor);
    this.#referee.forget();
    this.#referee.add(survivor, survivor.seat !== undefined, this.#log.end);
  }
}
