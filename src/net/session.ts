import { LockstepError, messageOf } from "../base/errors.js";
import { checkInteger } from "../base/integers.js";
import { quote, suggestion } from "../base/text.js";
import { MAX_ROUND, type Action, type Command } from "../kernel/commands.js";
import type { Game } from "../kernel/types.js";
import type { Color } from "../level/colors.js";
import type { Level } from "../level/level.js";
import type { Pilot } from "../pilot/types.js";
import { badMessage, type Reader } from "./bytes.js";
import type { Control } from "./control.js";
import { gatherEvidence, receiveState, wrongStateAt } from "./intake.js";
import { Link } from "./link.js";
import { callListener } from "./listeners.js";
import { Outbox } from "./outbox.js";
import { checkActions, OwnCursors } from "./own-cursors.js";
import { MAX_INPUT_DELAY, type Settings } from "./settings.js";
import type { TimeSync } from "./time-sync.js";
import type {
  Desync,
  DesyncReport,
  Peer,
  Role,
  RoomInfo,
  Session,
  SessionEvents,
  SessionState,
  SessionStats,
} from "./types.js";
import { readRound } from "./wire.js";
import { Witness } from "./witness.js";

/** The pause before another attempt to reconnect doubles from the first to the second. */
const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 2000;
/** The codes after which a new connection may fare better. */
const PASSING_FAULTS = ["unreachable", "timeout", "too-slow", "too-many-connections"];
/** While no rounds come, stamps stop this far past the last sealed one. */
const MAX_STAMP_LEAD = 1024;

type Listeners = { readonly [Name in keyof SessionEvents]: Set<(...details: SessionEvents[Name]) => void> };

/** The one implementation of {@link Session}, where its members are documented. */
export class RoomSession implements Session {
  readonly created: boolean;
  readonly node: string;
  readonly key: string;
  readonly role: Role;
  startRound: number;
  state: SessionState = "waiting";
  error: LockstepError | undefined;
  peers: readonly Peer[] = [];
  lastDesync: DesyncReport | undefined;
  readonly #settings: Settings;
  readonly #outbox: Outbox;
  readonly #cursors: OwnCursors;
  readonly #listeners: Listeners = {
    ...{ state: new Set(), peers: new Set(), sealed: new Set(), resynced: new Set() },
    ...{ desync: new Set(), healed: new Set(), ended: new Set() },
  };
  #link: Link;
  #welcome: Control<"welcome">;
  #sync: TimeSync;
  #running = false;
  /** The pilot's prediction window, while it is shut because no rounds are to be expected. */
  #window: number;
  #inputDelay: number;
  /** Why this peer is waiting to be healed. */
  #desync: Desync | undefined;
  #reconnects = 0;
  #desyncs = 0;
  #cancelRetry: (() => void) | undefined;

  constructor(
    readonly pilot: Pilot,
    readonly level: Level,
    settings: Settings,
    link: Link,
    welcome: Control<"welcome">,
  ) {
    [this.#settings, this.#link, this.#welcome, this.#sync] = [
      settings,
      link,
      welcome,
      link.sync as TimeSync,
    ];
    ({ node: this.node, key: this.key, role: this.role, inputDelay: this.#inputDelay } = settings);
    this.created = welcome.created;
    this.startRound = pilot.committedRound + 1;
    this.#window = pilot.predictionWindow;
    pilot.predictionWindow = 0;
    this.#outbox = new Outbox(pilot, this.node, () => this.#stamp());
    this.#cursors = new OwnCursors(pilot, this.node, welcome.seat?.resumed ?? false);
    pilot.on("error", (cause) => this.#end(new LockstepError("worker-failed", messageOf(cause), { cause })));
  }

  /** Enters the room over the first connection, and resolves once the sequencer has answered. */
  async enter(): Promise<void> {
    const link = this.#link;
    const witness = this.#goLive(link, this.#welcome);
    await link.until(() => this.peers.at(0));
    if (this.#welcome.seat?.resumed) {
      // A returning player's cursors may be newer than the state that it was given, so it catches up first.
      const { round } = this.#welcome.room;
      await link.until(() => this.pilot.committedRound + 1 >= round || undefined);
      await this.pilot.copy(Math.max(round, this.startRound));
      link.pause();
      this.startRound = this.pilot.committedRound + 1;
    }
    void this.#stay(witness);
  }

  get room(): RoomInfo {
    const players = this.peers.filter(({ role }) => role === "player").length;
    const now = { round: this.pilot.committedRound + 1, running: this.#running };
    return { ...this.#welcome.room, ...now, players, spectators: this.peers.length - players };
  }

  get inputDelay(): number {
    return this.#inputDelay;
  }

  set inputDelay(rounds: number) {
    this.#inputDelay = checkInteger("inputDelay", rounds, 0, MAX_INPUT_DELAY);
    if (this.state === "playing") this.#sync.steer(this.pilot, this.#inputDelay, true);
  }

  addCursor(color: Color): string {
    const cursor = this.#cursors.pick(this.#seatNumber());
    this.send({ type: "add", cursor, color });
    return cursor;
  }

  cursors(): string[] {
    return this.#cursors.list();
  }

  send(actions: Action | Iterable<Action>): void {
    this.#seatNumber();
    const checked = checkActions(actions, this.node);
    this.#outbox.add(checked);
    for (const action of checked) this.#cursors.note(action);
  }

  stats(): SessionStats {
    const { sent, received } = this.#settings;
    const { rollbacks, rollbackDepth, draftRound, targetRound } = this.pilot.status();
    return {
      ...{ roundTripMs: this.#sync.roundTripMs, jitterMs: this.#sync.jitterMs },
      ...{ bytesSent: sent.total, bytesReceived: received.total },
      ...{ bytesSentPerSecond: sent.perSecond, bytesReceivedPerSecond: received.perSecond },
      ...{ rollbacks, rollbackDepth, predictedRounds: Math.max(0, draftRound - targetRound) },
      ...{ reconnects: this.#reconnects, desyncs: this.#desyncs },
    };
  }

  async snapshot(): Promise<Uint8Array> {
    return (await this.pilot.snapshot(this.pilot.committedRound + 1, { includeLevel: true })).data;
  }

  on<Name extends keyof SessionEvents>(
    name: Name,
    listener: (...details: SessionEvents[Name]) => void,
  ): () => void {
    if (!Object.hasOwn(this.#listeners, name)) {
      const hint = suggestion(String(name), Object.keys(this.#listeners));
      throw new LockstepError("bad-argument", `a session has no event ${quote(name)}${hint}`);
    }
    if (typeof listener !== "function")
      throw new LockstepError("bad-argument", "a listener must be a function");
    this.#listeners[name].add(listener);
    return () => void this.#listeners[name].delete(listener);
  }

  async close(): Promise<void> {
    this.#end(undefined);
    await this.pilot.close();
  }

  #emit<Name extends keyof SessionEvents>(name: Name, ...details: SessionEvents[Name]): void {
    for (const listener of [...this.#listeners[name]]) callListener(listener, ...details);
  }

  #setState(state: SessionState): void {
    if (state === this.state || this.state === "ended") return;
    this.state = state;
    this.#emit("state", state);
  }

  #seatNumber(): number {
    if (this.state === "ended")
      throw new LockstepError("closed", "the session has ended", { cause: this.error });
    if (!this.#welcome.seat) throw new LockstepError("not-a-player", "a spectator cannot send commands");
    return this.#welcome.seat.number;
  }

  #stamp(): number {
    const open = this.pilot.committedRound + 1;
    if (!this.#running) return open;
    return Math.min(this.pilot.roundAt() + this.#inputDelay, open + MAX_STAMP_LEAD, MAX_ROUND);
  }

  #end(error: LockstepError | undefined): void {
    if (this.state === "ended") return;
    this.error = error;
    this.#cancelRetry?.();
    this.#outbox.close();
    this.#link.tell({ type: "bye" });
    this.#link.end(error ?? new LockstepError("closed", "the session has ended"));
    this.#setState("ended");
    if (error) this.#emit("ended", error);
  }

  /** Tells the sequencer that this peer has a state, and takes rounds from it from then on. */
  #goLive(link: Link, welcome: Control<"welcome">): Witness {
    const witness = new Witness(this.pilot, link, welcome.room.round);
    [this.#welcome, this.#sync, this.#desync] = [welcome, link.sync as TimeSync, undefined];
    link.listener = {
      rounds: (reader) => this.#takeRounds(reader),
      control: (message) => this.#takeControl(message, witness),
      beat: () => witness.report(),
      pong: (received) => {
        this.#outbox.confirm(received);
        this.#sync.steer(this.pilot, this.#inputDelay, false);
      },
    };
    link.tell({ type: "ready", round: this.pilot.committedRound + 1 });
    if (!welcome.seat?.resumed) for (const owned of [this.#outbox, this.#cursors]) owned.clear();
    this.#outbox.resume(welcome.seat?.received ?? 0, link.send);
    return witness;
  }

  #takeRounds(reader: Reader): void {
    const open = this.pilot.committedRound + 1;
    const first = reader.varint(MAX_ROUND);
    if (first !== open) throw badMessage(`round ${first} came where round ${open} was due`);
    const rounds: Command[][] = [];
    while (!reader.done) rounds.push(readRound(reader, first + rounds.length));
    this.pilot.send(rounds.flat());
    this.pilot.commit(first + rounds.length - 1);
    rounds.forEach((commands, index) => this.#emit("sealed", first + index, commands));
  }

  #takeControl(message: Control, witness: Witness): void {
    if (message.type === "request") void witness.give(message);
    else if (message.type === "ack") witness.acknowledge(message);
    else if (message.type === "roster") this.#takeRoster(message);
    else if (message.type === "desync") {
      const desync = { node: message.node, round: message.round, sections: message.sections };
      if (desync.node === this.node) [this.#desync, this.#desyncs] = [desync, this.#desyncs + 1];
      this.#emit("desync", desync);
    } else throw badMessage(`a ${message.type} is out of place`);
  }

  #takeRoster({ running, round, peers }: Control<"roster">): void {
    if (!peers.some(({ node }) => node === this.node)) throw badMessage("the roster leaves this peer out");
    if (this.peers.length === 0 && !this.#welcome.seat?.resumed) this.#link.pause();
    if (running && this.state !== "playing") {
      this.#sync.assume(round, this.pilot.clock.now());
      this.#sync.steer(this.pilot, this.#inputDelay, true);
      if (!this.#running) this.pilot.predictionWindow ||= this.#window;
      this.#running = true;
    }
    const changed = JSON.stringify(peers) !== JSON.stringify(this.peers);
    this.peers = peers;
    this.#setState(running ? "playing" : "waiting");
    if (changed) this.#emit("peers", peers);
  }

  /** Serves one connection after another, until the session ends. */
  async #stay(first: Witness): Promise<void> {
    try {
      for (let witness = first; ; witness = await this.#reconnect(await this.#link.ended)) {
        await this.#serveHealing(this.#link, witness).catch((error) =>
          this.#link.end(error as LockstepError),
        );
        this.#outbox.suspend();
      }
    } catch (error) {
      this.#end(error as LockstepError);
    }
  }

  /** Takes the states that come to heal this peer. It rejects when the connection ends. */
  async #serveHealing(link: Link, witness: Witness): Promise<never> {
    for (;;) {
      const right = await receiveState(link, this.level, this.#settings);
      const desync = this.#desync;
      if (!right || !desync) throw badMessage("a state came that nobody asked for");
      if (right.round > this.pilot.committedRound + 1) throw badMessage("a state came before its rounds");
      const wrong = await wrongStateAt(this.pilot, right.round);
      this.pilot.resync(right);
      this.#desync = undefined;
      witness.forget(right.round + 1);
      link.tell({ type: "ready", round: right.round });
      this.#emit("resynced", right.round);
      this.lastDesync = await gatherEvidence(this.pilot, desync, wrong, right);
      this.#emit("healed", this.lastDesync);
    }
  }

  /** Tries new connections until one is live. It throws what the session is to end with. */
  async #reconnect(reason: LockstepError): Promise<Witness> {
    const { clock, reconnectTimeout } = this.#settings;
    const deadline = clock.now() + reconnectTimeout;
    for (let error = reason, pause = 0; ; pause = Math.min(2 * pause || FIRST_RETRY_MS, LONGEST_RETRY_MS)) {
      const passing = PASSING_FAULTS.includes(error.code);
      if (!passing || clock.now() >= deadline) throw finalError(error);
      this.#setState("reconnecting");
      if (this.state === "ended") throw error;
      await new Promise<void>((resolve) => (this.#cancelRetry = clock.setTimer(resolve, pause)));
      try {
        return await this.#resume();
      } catch (cause) {
        this.#link.end((error = cause as LockstepError));
      }
    }
  }

  async #resume(): Promise<Witness> {
    const hello = { ...this.#settings.hello, create: undefined, instance: this.#welcome.instance };
    const link = (this.#link = new Link(this.#settings, hello));
    const welcome = await link.welcome();
    link.tell({ type: "want", level: false, round: this.pilot.committedRound + 1 });
    const game: Game | undefined = await receiveState(link, this.level, this.#settings);
    if (!link.open) throw await link.ended;
    if (game) this.pilot.resync(game);
    this.#reconnects++;
    const witness = this.#goLive(link, welcome);
    if (game) this.#emit("resynced", game.round);
    return witness;
  }
}

/** A sequencer that cannot be reached, or no longer has the room, is lost. Other reasons stand. */
function finalError(error: LockstepError): LockstepError {
  if (error.code === "unreachable")
    return new LockstepError("sequencer-lost", error.message, { cause: error });
  if (error.code !== "not-found") return error;
  return new LockstepError("sequencer-lost", "the sequencer no longer has the room", { cause: error });
}
