// A session's part in the match: it loads what a visit is for, and then feeds the pilot from it.
import { hexToBytes } from "@noble/hashes/utils.js";
import { Listeners } from "../../../base/listeners.js";
import { MAX_ROUND, type Kinds, type Machine } from "../../game/contract.js";
import { EnginePilot } from "../../pilot/pilot.js";
import type { States } from "../../pilot/states.js";
import { badMessage, Reader } from "../protocol/bytes.js";
import type { Control, SeatInfo } from "../protocol/control.js";
import { readEntry, readRound, type Entry } from "../protocol/entry.js";
import { MAX_HELD_ROUNDS } from "../protocol/wire.js";
import type { Dialect, Seating } from "./dialect.js";
import type { GameSessionEvents } from "./game-types.js";
import { Healer } from "./healer.js";
import { findLevel, held, receiveLevel, receiveState } from "./intake.js";
import type { SealTap } from "./journal.js";
import { Outbox } from "./outbox.js";
import { RoomView } from "./room-view.js";
import type { Settings } from "./settings.js";
import { Timekeeper } from "./timekeeper.js";
import type { Visit } from "./visit.js";
import { Witness } from "./witness.js";

/** A returning peer plays the rounds that it missed, so as to miss no event, unless that would take longer. */
const MAX_REPLAY_MS = 3000;
/** Rounds without commands change no draft, so in a user's game they may be held back for this long. */
const HOLD_MS = 50;

const EVENTS = [
  ...["state", "peers", "sealed", "resynced", "desync", "healed", "ended"],
  ...["match", "result", "restarted", "chat", "missed", "behind"],
] as (keyof GameSessionEvents)[];

/** Follows the sealed rounds, for a session that has spare relays. */
export interface Watcher {
  sealedEntry(entry: Entry, node: string): void;
  sealedRounds(first: number, end: number, bytes: Uint8Array): void;
  /** The pilot was given a state with these nodes, and the rounds before it are not known. */
  jumped(nodes: readonly string[]): void;
  /** A visit is loaded. If the room has just moved, `movedAt` is the first round of its new relay. */
  live(movedAt: number | undefined): void;
}

/** The parts of a session that outlive its connections. */
export class Play {
  readonly listeners = new Listeners<GameSessionEvents>("a session", EVENTS);
  readonly states: States;
  readonly time: Timekeeper;
  readonly outbox: Outbox;
  readonly view: RoomView;
  readonly healer: Healer;
  /** One for each recording. */
  readonly taps = new Set<SealTap>();
  seating!: Seating;
  /** Of the last visit that was loaded. */
  welcome: Control<"welcome"> | undefined;
  seat: SeatInfo | undefined;
  startRound = 0;
  /** The levels that this peer is naming for the next match, and so need not look for. */
  readonly proposed = new Set<Kinds["level"]>();
  /** The first state of the room that this peer may have created. */
  planned: Machine | undefined;
  /** The match whose state the pilot holds; undefined while it has only the start of the one in `opened`. */
  match: number | undefined;
  opened: Control<"welcome"> | undefined;
  watcher: Watcher | undefined;
  #witness: Witness | undefined;

  constructor(
    readonly dialect: Dialect,
    readonly settings: Settings,
    window: number | undefined,
  ) {
    const states = (this.states = EnginePilot.statesOf(dialect.pilot));
    this.time = new Timekeeper(states, settings.inputDelay, window);
    this.outbox = new Outbox(states, dialect, settings.node, this.time);
    this.view = new RoomView(settings.node, settings.clock, this.time, this.listeners);
    this.healer = new Healer(states, dialect, this.listeners);
  }

  /** Gets a state of the visit's match, and tells the sequencer that this peer is ready for its rounds. */
  async load(visit: Visit): Promise<void> {
    const anew = (visit.welcome.match ?? 1) !== this.match;
    const tell = anew ? await this.#loadMatch(visit) : await this.#loadGap(visit);
    visit.check();
    const { welcome } = visit;
    const [before, seat] = [this.welcome && this.seat, welcome.seat];
    const sameSeat = seat?.serial === undefined ? seat?.resumed === true : seat.serial === before?.serial;
    const first = this.welcome === undefined;
    const movedAt = !anew && sameSeat && this.#hasMoved(visit) ? welcome.movedAt : undefined;
    [this.welcome, this.seat, this.match] = [welcome, seat, welcome.match ?? 1];
    this.view.heard ??= welcome.heard;
    if (anew || !sameSeat) this.outbox.clear();
    if (anew) this.time.restart();
    if (anew) this.startRound = this.states.log.firstUnsealed;
    this.#goLive(visit);
    // The reference is where the jump left it, and so is the game that read its state.
    if (anew || tell) this.watcher?.jumped(this.dialect.nodesOf(this.states.scratch));
    this.watcher?.live(movedAt);
    this.outbox.courier.flush();
    if (first) {
      const pending = seat?.pending?.map((hex) => readEntry(new Reader(bytesOf(hex)), false));
      if (seat?.resumed) this.seating.inherit(pending ?? []);
    } else if (!sameSeat) this.seating.reset(seat !== undefined);
    else if (anew) this.seating.again();
    if (anew && !first) this.listeners.tell("restarted");
    tell?.();
  }

  /** Takes the states that come during play. It rejects when the visit ends. */
  serve(visit: Visit): Promise<never> {
    return this.healer.serve(visit, this.#witness as Witness);
  }

  /** The sequencer has given this peer a seat, or taken it. */
  takeSeat({ seat, lapsed }: Control<"seat">, visit: Visit): void {
    visit.welcome = { ...visit.welcome, seat };
    if (!visit.listener) return;
    this.seat = seat;
    if (!lapsed) {
      this.outbox.clear();
      this.outbox.courier.resume(seat?.received ?? 0, visit);
    }
    this.seating.reset(seat !== undefined);
  }

  async #loadMatch(visit: Visit): Promise<undefined> {
    const { dialect, states } = this;
    const { room, seed, created, match } = visit.welcome;
    const { clock, run } = states.settings;
    this.time.stop();
    const own = created ? this.planned : undefined;
    const current = states.scratch as Machine | undefined;
    const known = own?.level ?? (await findLevel(visit, dialect, [...this.proposed, current?.level]));
    visit.tell({
      type: "want",
      level: !known,
      round: own?.round ?? (seed === undefined ? undefined : 0),
      match,
    });
    const level = known ?? (await receiveLevel(visit, dialect));
    // The workers start while the state is on its way, which also leaves fewer rounds to catch up on.
    const open = async (): Promise<void> => {
      if (own) this.planned = undefined;
      [this.match, this.opened] = [undefined, visit.welcome];
      await states.open(
        own ?? (await dialect.simulation.create(level, { ...run, seed, idle: true })),
        room.roundsPerSecond,
      );
    };
    await held(clock, open());
    const state = await receiveState(visit, states);
    visit.check();
    if (state) states.restore(state);
    else if (!own && seed === undefined) throw badMessage("the room has no seed to start from");
    return undefined;
  }

  async #loadGap(visit: Visit): Promise<(() => void) | undefined> {
    const { log, reference } = this.states;
    const { room, match, movedAt = Infinity } = visit.welcome;
    const moved = this.#hasMoved(visit);
    if (moved) this.time.sync.forget();
    const undone = moved && log.firstUnsealed > movedAt ? await this.healer.rewind(movedAt) : undefined;
    const replay = (room.round - reference.round) * reference.timer.msPerRound <= MAX_REPLAY_MS;
    visit.tell({ type: "want", level: false, round: log.firstUnsealed, match, replay });
    const state = await receiveState(visit, this.states);
    visit.check();
    return state ? this.healer.jump(state) : undone;
  }

  #hasMoved({ welcome }: Visit): boolean {
    return (welcome.moves ?? 0) !== (this.welcome?.moves ?? 0);
  }

  #goLive(visit: Visit): void {
    const { states, dialect, time, healer } = this;
    const { courier } = this.outbox;
    // Digests may have been lost with the last connection, and the room may be waiting for them.
    const from =
      states.reference.round - Math.ceil(this.settings.timeout / time.msPerRound) - states.roundsPerSecond;
    const witness = (this.#witness = new Witness(states, dialect, visit, time.sync, from));
    healer.expect();
    visit.listener = {
      rounds: (reader) => this.#takeRounds(reader, visit),
      pong: (received) => courier.confirm(received),
      control: (message) => this.#takeControl(message, witness),
      beat: () => {
        witness.report();
        healer.checkPace(visit);
      },
    };
    const hold = Math.min(Math.floor(HOLD_MS / time.msPerRound), time.window >> 2, MAX_HELD_ROUNDS);
    visit.tell({ type: "ready", round: states.log.firstUnsealed, hold: dialect.game ? hold : undefined });
    courier.resume(this.seat?.received ?? 0, visit);
  }

  #takeRounds(reader: Reader, visit: Visit): void {
    const { states, dialect, listeners } = this;
    if (states.closed) return;
    const first = reader.varint(MAX_ROUND);
    const open = states.log.firstUnsealed;
    if (first !== open) throw badMessage(`round ${first} came where round ${open} was due`);
    const commands: Kinds["command"][] = [];
    const { position } = reader;
    let [end, wireBytes] = [first, 0];
    const take: Parameters<typeof readRound>[2] = (entry, node, serial) => {
      const command = dialect.commandOf(entry, end, node, serial);
      if (command) commands.push(command);
      wireBytes += entry.bytes.length;
      this.watcher?.sealedEntry(entry, node);
    };
    for (; !reader.done; end++) readRound(reader, dialect.game !== undefined, take);
    if (end > MAX_ROUND) throw badMessage("rounds came past the last");
    states.add(commands, true);
    states.sealBefore(end);
    for (const tap of this.taps) tap(commands, end, wireBytes);
    this.watcher?.sealedRounds(first, end, reader.since(position));
    visit.stir();
    if (!listeners.hears("sealed")) return;
    for (let round = first, at = 0; round < end && this.view.state !== "ended"; round++) {
      const start = at;
      while (commands[at]?.round === round) at++;
      listeners.tell("sealed", round, commands.slice(start, at).map(dialect.copyCommand) as never);
    }
  }

  #takeControl(message: Control, witness: Witness): void {
    if (message.type === "request") void witness.give(message);
    else if (message.type === "ack") witness.acknowledge(message);
    else if (message.type === "desync") {
      const desync = { node: message.node, round: message.round, sections: message.sections };
      if (desync.node === this.settings.node) this.healer.expect(desync);
      this.listeners.tell("desync", desync);
    } else throw badMessage(`a ${message.type} is out of place`);
  }
}

function bytesOf(hex: string): Uint8Array {
  if (!/^([0-9a-f]{2})+$/.test(hex)) throw badMessage("a pending command must be hex digits");
  return hexToBytes(hex);
}
