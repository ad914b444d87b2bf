import { LockstepError, messageOf } from "../../../base/errors.js";
import { checkInteger } from "../../../base/integers.js";
import { MAX_ROUND, type Action, type Command } from "../../../liquid/kernel/commands.js";
import type { Color } from "../../../liquid/level/colors.js";
import type { Level } from "../../../liquid/level/level.js";
import type { Pilot } from "../../pilot/types.js";
import { badMessage, type Reader } from "../protocol/bytes.js";
import type { Control } from "../protocol/control.js";
import { gatherEvidence, receiveState, wrongStateAt } from "./intake.js";
import { Link } from "./link.js";
import { Listeners } from "../listeners.js";
import { Outbox } from "./outbox.js";
import { checkActions, OwnCursors } from "../../../liquid/net/own-cursors.js";
import { Retry } from "./retry.js";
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
} from "../types.js";
import { readRound } from "../protocol/wire.js";
import { Witness } from "./witness.js";

/** While no rounds come, stamps stop this far past the last sealed one. */
const MAX_STAMP_LEAD = 1024;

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
  readonly #listeners = new Listeners();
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
  #retry: Retry | undefined;

  constructor(
    readonly pilot: Pilot,
    readonly level: Level,
    settings: Settings,
    link: Link,
    welcome: Control<"welcome">,
  ) {
    this.#settings = settings;
    this.#link = link;
    this.#welcome = welcome;
    this.#sync = link.sync as TimeSync;
    this.#inputDelay = settings.inputDelay;
    this.node = settings.node;
    this.key = settings.key;
    this.role = settings.role;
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
    if (this.#catchesUp) {
      const { round } = this.#welcome.room;
      await link.until(() => this.pilot.committedRound + 1 >= round || undefined);
      await this.pilot.copy(round);
      link.pause();
      this.startRound = this.pilot.committedRound + 1;
    }
    void this.#stay(witness);
  }

  /** A returning player's cursors may be newer than the state that it was given, so it catches up first. */
  get #catchesUp(): boolean {
    return this.#welcome.seat?.resumed === true && this.startRound < this.#welcome.room.round;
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
      roundTripMs: this.#sync.roundTripMs,
      jitterMs: this.#sync.jitterMs,
      bytesSent: sent.total,
      bytesReceived: received.total,
      bytesSentPerSecond: sent.perSecond,
      bytesReceivedPerSecond: received.perSecond,
      rollbacks,
      rollbackDepth,
      predictedRounds: Math.max(0, draftRound - targetRound),
      reconnects: this.#reconnects,
      desyncs: this.#desyncs,
    };
  }

  async snapshot(): Promise<Uint8Array> {
    return (await this.pilot.snapshot(this.pilot.committedRound + 1)).data;
  }

  on<Name extends keyof SessionEvents>(
    name: Name,
    listener: (...details: SessionEvents[Name]) => void,
  ): () => void {
    return this.#listeners.add(name, listener);
  }

  async close(): Promise<void> {
    this.#end(undefined);
    await this.pilot.close();
  }

  #setState(state: SessionState): void {
    if (state === this.state || this.state === "ended") return;
    this.state = state;
    this.#listeners.tell("state", state);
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
    this.#retry?.cancel();
    this.#outbox.close();
    this.#link.tell({ type: "bye" });
    this.#link.end(error ?? new LockstepError("closed", "the session has ended"));
    this.#setState("ended");
    if (error) this.#listeners.tell("ended", error);
  }

  /** Tells the sequencer that this peer has a state, and takes rounds from it from then on. */
  #goLive(link: Link, welcome: Control<"welcome">): Witness {
    const witness = new Witness(this.pilot, link, welcome.room.round);
    this.#welcome = welcome;
    this.#sync = link.sync as TimeSync;
    this.#desync = undefined;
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
    rounds.forEach((commands, index) => this.#listeners.tell("sealed", first + index, commands));
  }

  #takeControl(message: Control, witness: Witness): void {
    if (message.type === "request") void witness.give(message);
    else if (message.type === "ack") witness.acknowledge(message);
    else if (message.type === "roster") this.#takeRoster(message);
    else if (message.type === "desync") {
      const desync = { node: message.node, round: message.round, sections: message.sections };
      if (desync.node === this.node) [this.#desync, this.#desyncs] = [desync, this.#desyncs + 1];
      this.#listeners.tell("desync", desync);
    } else throw badMessage(`a ${message.type} is out of place`);
  }

  #takeRoster({ running, round, peers }: Control<"roster">): void {
    if (!peers.some(({ node }) => node === this.node)) throw badMessage("the roster leaves this peer out");
    if (this.peers.length === 0 && !this.#catchesUp) this.#link.pause();
    if (running && this.state !== "playing") {
      this.#sync.assume(round, this.pilot.clock.now());
      this.#sync.steer(this.pilot, this.#inputDelay, true);
      if (!this.#running) this.pilot.predictionWindow ||= this.#window;
      this.#running = true;
    }
    const changed = JSON.stringify(peers) !== JSON.stringify(this.peers);
    this.peers = peers;
    this.#setState(running ? "playing" : "waiting");
    if (changed) this.#listeners.tell("peers", peers);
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
      this.#listeners.tell("resynced", right.round);
      this.lastDesync = await gatherEvidence(this.pilot, desync, wrong, right);
      this.#listeners.tell("healed", this.lastDesync);
    }
  }

  /** Tries new connections until one is live. It throws what the session is to end with. */
  async #reconnect(reason: LockstepError): Promise<Witness> {
    this.#retry = new Retry(this.#settings.clock, this.#settings.reconnectTimeout);
    for (let error = reason; ;) {
      if (this.state === "ended") throw error;
      const due = this.#retry.after(error);
      this.#setState("reconnecting");
      await due;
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
    const game = await receiveState(link, this.level, this.#settings);
    if (!link.open) throw await link.ended;
    if (game) this.pilot.resync(game);
    this.#reconnects++;
    const witness = this.#goLive(link, welcome);
    if (game) this.#listeners.tell("resynced", game.round);
    return witness;
  }
}
