// One room: it lets peers in, hands their messages to its parts, and keeps those in step with time.
import type { Clock } from "../../../base/clock.js";
import { LockstepError } from "../../../base/errors.js";
import { quote } from "../../../base/text.js";
import { BUILT_IN_ID } from "../../game/define.js";
import { badMessage, type Reader } from "../protocol/bytes.js";
import {
  CAPABILITIES,
  isCall,
  readControl,
  wireError,
  type Call,
  type Control,
} from "../protocol/control.js";
import { defaultRules, toWireRoom, type RoomPlan } from "../protocol/room-fields.js";
import { randomToken } from "../protocol/secrets.js";
import { KIND, PROTOCOL_VERSION } from "../protocol/wire.js";
import type { Desync, RoomInfo, RoomResult, SequencerEvent } from "../types.js";
import type { Hearing } from "./arbiter.js";
import { carryOut } from "./calls.js";
import type { Connection } from "./connection.js";
import type { Stock } from "./fetcher.js";
import { Herald } from "./herald.js";
import type { Limits } from "./limits.js";
import { Match } from "./match.js";
import { Member, Progress } from "./member.js";
import { Presence } from "./presence.js";
import { AwakeTime } from "./room-clock.js";
import { Roster } from "./roster.js";
import { Stage } from "./stage.js";

/** How often seats, silences and the roster are seen to. */
const CHORES_MS = 100;
/** How long a room that all have left waits for its arbiter, which may yet find that the match had ended. */
const VERDICT_MS = 10_000;
const TOO_OLD = "which this peer's release of liquid-lockstep cannot follow; upgrade it";

/** What a room needs from its sequencer. */
export interface RoomHost {
  readonly clock: Clock;
  readonly limits: Limits;
  readonly counts: { roundsSealed: number };
  storedBytes(): number;
  report(event: SequencerEvent): void;
  conclude(result: RoomResult): void;
  /** The room has closed. */
  remove(room: Room): void;
}

/** What a room is, for all its life. */
export interface RoomIdentity {
  readonly name: string;
  /** The id of a user's game. */
  readonly game: string | undefined;
  readonly simulation: number;
  /** For a room that comes from another relay: its instance there, its match, and how often it has moved. */
  readonly from?: { readonly instance: string; readonly match: number; readonly moves: number };
  /** Whether it began from a seed with nobody in it, and so rests on no peer's word. */
  readonly fresh: boolean;
  /** If an arbiter plays it. */
  readonly hearing: Hearing | undefined;
}

/** One match after another, among the same peers. */
export class Room {
  readonly name: string;
  /** Tells this room from an earlier or later one of the same name. */
  readonly instance: string;
  readonly roster = new Roster();
  readonly herald = new Herald(this);
  readonly presence: Presence;
  readonly now: () => number;
  stage!: Stage;
  match!: Match;
  /** What was played before a restart, until the new level has come from the peer that named it. */
  #fallback: { readonly plan: RoomPlan; readonly level: Stock | undefined; readonly by: string } | undefined;
  #transfers = 0;
  #choresAt = 0;
  #closed = false;
  /** Since when, and from which round, nobody has been in it. */
  #emptied: { readonly time: number; readonly round: number } | undefined;
  #cancelTimer: () => void;

  constructor(
    readonly identity: RoomIdentity,
    plan: RoomPlan,
    private readonly host: RoomHost,
  ) {
    this.name = identity.name;
    this.instance = identity.from?.instance ?? randomToken();
    this.now = new AwakeTime(host.clock).now;
    this.presence = new Presence(this, host.limits, host.report);
    this.#begin(plan, identity.from?.match ?? 1);
    for (const node of new Set(plan.nodes)) this.roster.reserve(node, this.now());
    this.#cancelTimer = host.clock.setTimer(this.#tick, CHORES_MS);
  }

  info(): RoomInfo {
    const { plan, log } = this.stage;
    const { title, levelName, levelChecksum, roundsPerSecond, minPlayers, maxPlayers, maxSpectators } = plan;
    return {
      ...{ name: this.name, title, levelName, levelChecksum, simulationVersion: this.identity.simulation },
      ...{ round: log.end, roundsPerSecond, running: this.match.started, players: this.roster.seats.size },
      ...{ minPlayers, maxPlayers, spectators: this.roster.spectators.length, maxSpectators },
      ...{
        needsPassword: plan.lock !== undefined,
        game: this.identity.game ?? BUILT_IN_ID,
        phase: this.match.phase,
      },
    };
  }

  /** Lets in a peer that has passed the handshake. `name` is one that `authorize` gave it. */
  admit(
    connection: Connection,
    node: string,
    hello: Control<"hello">,
    created: boolean,
    name?: string,
  ): void {
    const { roster, stage, match } = this;
    const member = new Member(connection, node, name === undefined ? hello : { ...hello, name }, this.now());
    const { role } = hello;
    if (roster.banned.has(node)) throw new LockstepError("kicked", "this key was kicked out of the room");
    if (!member.can("match") && (match.rules.lobby || (hello.instance !== undefined && match.number > 1))) {
      const feature = match.rules.lobby ? "has a lobby" : "has begun another match";
      throw new LockstepError("wrong-version", `the room ${feature}, ${TOO_OLD}`);
    }
    if (!member.arbiter && !roster.hasPlace(node, role, stage.plan)) {
      throw new LockstepError("room-full", `the room ${quote(this.name)} has no place for another ${role}`);
    }
    const earlier = roster.members.get(node);
    member.named = name !== undefined;
    member.heard = Math.min(hello.heard ?? Infinity, this.herald.lastLine);
    roster.add(member);
    if (!member.arbiter) this.#emptied = undefined;
    if (created) roster.owner = node;
    if (role === "player" && !member.arbiter) stage.schedule.amend(node, stage.entryFor(roster.seat(member)));
    earlier?.connection.drop("replaced", "another connection came with the same key");
    connection.handler = {
      receive: (kind, reader) => this.#receive(member, kind, reader),
      closed: (error) => this.#part(member, error),
    };
    this.#welcome(member, created);
    if (!member.arbiter) this.host.report({ type: "joined", room: this.name, node, role });
  }

  /** Starts the next match. Everyone is welcomed anew, and loads it as on joining. */
  restart(plan: RoomPlan, by: string): void {
    const { plan: before, supply } = this.stage;
    const known = [{ plan: before, level: supply.level }, this.#fallback].filter((it) => it?.level);
    const level = known.find((it) => it?.plan.levelChecksum === plan.levelChecksum)?.level;
    this.#fallback = !level && known[0] ? { plan: known[0].plan, level: known[0].level, by } : undefined;
    for (const member of this.roster.members.values()) this.stage.sendRounds(member, true);
    this.#begin(plan, this.match.number + 1, level);
    for (const seat of this.roster.seats.values()) Object.assign(seat, { ready: false, received: 0 });
    for (const member of this.roster.members.values()) {
      member.progress = new Progress(true);
      if (member.lapsed) member.connection.drop("timeout", "the room began another match during its silence");
      else if (member.can("match")) this.#welcome(member, false);
      else member.connection.drop("wrong-version", `the room has begun another match, ${TOO_OLD}`);
    }
  }

  /** Closes the room, and tells whoever is still in it. */
  close(error: LockstepError): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#cancelTimer();
    for (const member of this.roster.members.values()) {
      this.stage.sendRounds(member, true);
      member.connection.end(error);
    }
    this.host.remove(this);
  }

  /** Closes the room for a reason of the host's or the arbiter's. */
  stop(message: string): void {
    if (this.#closed) return;
    this.host.report({ type: "stopped", room: this.name, message });
    this.close(new LockstepError("room-closed", message));
  }

  #begin(plan: RoomPlan, number: number, level?: Stock): void {
    const { host, roster, name, now } = this;
    const { game, hearing } = this.identity;
    const own = { now, opaque: game !== undefined, judged: hearing !== undefined, members: roster.members };
    const onDesync = (desync: Desync): void => host.report({ type: "desync", room: name, ...desync });
    this.stage = new Stage(plan, { ...host, ...own, nextId: () => ++this.#transfers, onDesync }, level);
    this.match = new Match(number, plan.rules ?? defaultRules(plan.minPlayers), this.stage, roster, now());
    roster.touch();
  }

  #welcome({ connection, node, seat, heard }: Member, created: boolean): void {
    const { stage } = this;
    const { messagesPerSecond, bytesPerSecond } = this.host.limits;
    connection.tell({
      ...{
        type: "welcome",
        protocol: PROTOCOL_VERSION,
        room: toWireRoom(this.info()),
        instance: this.instance,
      },
      ...{
        seed: stage.plan.seed,
        moves: this.identity.from?.moves,
        movedAt: stage.movedAt,
        created,
        seat: seat && this.presence.describe(node, seat),
      },
      ...{
        can: [...CAPABILITIES],
        match: this.match.number,
        heard,
        limits: { messagesPerSecond, bytesPerSecond },
      },
    });
  }

  #part(member: Member, error?: LockstepError): void {
    if (this.#closed) return;
    this.presence.part(member, error, this.now());
    this.#closeIfEmpty();
  }

  #closeIfEmpty(): void {
    const { roster, stage, match } = this;
    if (!roster.empty) return;
    const { time, round } = (this.#emptied ??= { time: this.now(), round: stage.log.end });
    const undecided = stage.judged && match.started && !match.result && stage.judgedTo < round;
    const playable = stage.supply.level !== undefined || roster.arbiter?.live;
    if (undecided && playable && this.now() - time < VERDICT_MS) return;
    this.close(new LockstepError("sequencer-lost", "the room is empty"));
  }

  #receive(member: Member, kind: number, reader: Reader): boolean {
    const now = this.now();
    this.presence.hear(member, now);
    // Timers crawl in a hidden tab but messages still come, so a room hosted there is kept going by them.
    if (now > this.#choresAt + CHORES_MS) this.#tick();
    if (!member.connection.open) return true;
    const { stage } = this;
    if (kind === KIND.ping) stage.pong(member, reader, this.match.started);
    else if (kind === KIND.control) return this.#takeControl(member, readControl(reader));
    else if (member.progress.stale) return false;
    else if (kind === KIND.commands) stage.takeCommands(member, reader);
    else if (kind === KIND.digests) stage.takeDigests(member, reader);
    else if (kind === KIND.piece) {
      const askedFor = stage.supply.fetcher.piece(member, reader.varint(), reader.rest());
      stage.supply.update();
      return askedFor;
    } else throw badMessage(`unknown kind of message ${kind}`);
    return false;
  }

  #takeControl(member: Member, message: Control | undefined): boolean {
    if (!message) return false;
    const { stage } = this;
    const { progress } = member;
    if (message.type === "want" && message.match === this.match.number) progress.stale = false;
    let askedFor = false;
    if (message.type === "bye") {
      this.presence.leave(member);
      member.connection.end();
    } else if (isCall(message)) this.#answer(member, message);
    else if (progress.stale) return false;
    else if (message.type === "ready") {
      stage.ready(member, message);
      member.entered = true;
      if (!this.match.started) this.#settle();
      this.herald.publish([member], this.now());
      stage.sendRounds(member, true);
    } else askedFor = stage.takeControl(member, message);
    if (!this.#closed) this.stage.supply.update();
    return askedFor;
  }

  #answer(member: Member, call: Call): void {
    let error: LockstepError | undefined;
    try {
      this.#sealDue(this.now());
      carryOut(this, member, call, this.now());
      this.#settle();
      this.herald.publish(this.roster.members.values(), this.now());
    } catch (refusal) {
      if (!(refusal instanceof LockstepError)) throw refusal;
      error = refusal;
    }
    member.connection.tell({ type: "reply", id: call.id, error: error && wireError(error) });
  }

  /** Lets the match move on, and tells everyone at once if it has. */
  #settle(): void {
    const { match, roster } = this;
    const { phase } = match;
    const now = this.now();
    match.review(now);
    if (match.phase !== phase) this.herald.publish(roster.members.values(), now);
    if (match.phase !== phase && match.result) {
      const players = [...match.players].map(([node, { name }]) => ({ node, name }));
      const where = { room: this.name, game: this.identity.game ?? BUILT_IN_ID, match: match.number };
      const { hearing, fresh } = this.identity;
      const proof = {
        arbitrated: hearing !== undefined && fresh,
        levelChecksum: this.stage.plan.levelChecksum,
      };
      const result = { ...match.result, ...where, ...proof, players };
      const tell = (replays: readonly string[]): void => this.host.conclude({ ...result, replays });
      if (hearing) hearing.conclude(match.number, tell);
      else tell([]);
    }
    this.#arm(now);
  }

  #sealDue(now: number): void {
    const sealed = this.stage.seal(now);
    if (sealed < 0)
      return this.close(new LockstepError("sequencer-lost", "the game has reached the last round"));
    this.host.counts.roundsSealed += sealed;
    for (const member of this.roster.members.values()) this.stage.sendRounds(member);
  }

  readonly #tick = (): void => {
    const now = this.now();
    this.#sealDue(now);
    if (this.#closed) return;
    if (now >= Math.min(this.#choresAt, this.match.startsAt)) this.#chores(now);
    else this.#arm(now);
  };

  #arm(now: number): void {
    this.#cancelTimer();
    if (this.#closed) return;
    const due = Math.min(this.stage.clock.sealTime(this.stage.log.end), this.match.startsAt);
    this.#cancelTimer = this.host.clock.setTimer(this.#tick, Math.max(0, Math.min(due - now, CHORES_MS)));
  }

  #chores(now: number): void {
    const { roster } = this;
    this.#choresAt = now + CHORES_MS;
    if (this.stage.outrunsArbiter) return this.stop("the arbiter cannot keep up with the room");
    this.presence.review(now);
    if (this.stage.supply.level) this.#fallback = undefined;
    else if (this.#fallback && !roster.members.has(this.#fallback.by)) {
      this.restart({ ...this.#fallback.plan, seed: this.stage.plan.seed, round: 0, nodes: [] }, "");
    }
    this.stage.believeSurvivor();
    this.stage.supply.update();
    this.#settle();
    this.herald.publish(roster.members.values(), now);
    this.herald.publishFigures(now);
    this.#closeIfEmpty();
  }
}
