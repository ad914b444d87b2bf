// The one session, for every game. Each game's own kind adds the ways to send its commands.
import { LockstepError } from "../../../base/errors.js";
import { checkOptionNames } from "../../../base/options.js";
import { quote } from "../../../base/text.js";
import type { Kinds } from "../../game/contract.js";
import { checkSeed } from "../../game/setup.js";
import type { EnginePilot } from "../../pilot/pilot.js";
import type { MatchInfo, SessionRecorder, SessionRecordOptions } from "../match-types.js";
import type { Entry } from "../protocol/entry.js";
import { TEXT_LIMITS } from "../protocol/room-fields.js";
import { randomToken } from "../protocol/secrets.js";
import type { Peer, Role, RoomInfo, SessionState, SessionStats } from "../types.js";
import type { GameDesyncReport, GameSessionEvents } from "./game-types.js";
import { recordSession } from "./journal.js";
import type { Journey } from "./journey.js";
import type { Play } from "./play.js";
import { checkData } from "./settings.js";

/** What is said of the next match in every game. */
export interface NextBasics {
  readonly seed?: string | number;
  readonly levelName?: string;
}

/** Its members are documented in `GameSession`, and in Liquid War's `Session`. */
export abstract class RoomSession<K extends Kinds, Next extends NextBasics> {
  readonly node: string;
  readonly key: string;
  readonly pilot: EnginePilot<K>;
  readonly #play: Play;
  readonly #journey: Journey;

  constructor(play: Play, journey: Journey) {
    this.#play = play;
    this.#journey = journey;
    this.node = play.settings.node;
    this.key = play.settings.key;
    this.pilot = play.dialect.pilot as EnginePilot<K>;
  }

  /** The number of the match that a session's pilot holds, which its roster says a little later. */
  static matchHeldBy(session: object): number {
    return (session as RoomSession<Kinds, NextBasics>).#play.match ?? 0;
  }

  /** The level that a user names for the next match, if any. Throws for one that cannot be played. */
  protected abstract levelIn(next: Next): Promise<K["level"] | undefined>;

  get created(): boolean {
    return this.#journey.created;
  }

  get role(): Role {
    return this.#play.seat ? "player" : "spectator";
  }

  get startRound(): number {
    return this.#play.startRound;
  }

  get state(): SessionState {
    return this.#play.view.state;
  }

  get error(): LockstepError | undefined {
    return this.#journey.error;
  }

  get peers(): readonly Peer[] {
    return this.#play.view.peers;
  }

  get match(): MatchInfo {
    return this.#play.view.match;
  }

  get lastDesync(): GameDesyncReport | undefined {
    return this.#play.healer.lastDesync;
  }

  get room(): RoomInfo {
    const { welcome, view } = this.#play;
    const players = view.peers.filter(({ role }) => role === "player").length;
    const now = { round: this.pilot.committedRound + 1, running: view.started, phase: view.match.phase };
    return { ...(welcome?.room as RoomInfo), ...now, players, spectators: view.peers.length - players };
  }

  get inputDelay(): number {
    return this.#play.time.inputDelay;
  }

  set inputDelay(rounds: number) {
    this.#play.time.inputDelay = rounds;
  }

  stats(): SessionStats {
    const { settings, time, healer } = this.#play;
    const { sent, received } = settings;
    const { rollbacks, rollbackDepth, draftRound, targetRound } = this.pilot.status();
    return {
      roundTripMs: time.sync.roundTripMs,
      jitterMs: time.sync.jitterMs,
      bytesSent: sent.total,
      bytesReceived: received.total,
      bytesSentPerSecond: sent.perSecond,
      bytesReceivedPerSecond: received.perSecond,
      rollbacks,
      rollbackDepth,
      predictedRounds: Math.max(0, draftRound - targetRound),
      lane: this.#journey.lane ?? "none",
      reconnects: this.#journey.reconnects,
      desyncs: healer.desyncs,
    };
  }

  async snapshot(): Promise<Uint8Array> {
    return (await this.pilot.snapshot(this.pilot.committedRound + 1)).data;
  }

  record(options: SessionRecordOptions = {}): SessionRecorder {
    return recordSession(this.#play, options);
  }

  on(name: keyof GameSessionEvents, listener: (...details: never) => void): () => void {
    return this.#play.listeners.add(name, listener as () => void);
  }

  async close(): Promise<void> {
    this.#journey.end();
    await this.pilot.close();
  }

  async update(changes: { name?: string; data?: unknown; ready?: boolean }): Promise<void> {
    checkOptionNames(changes, ["name", "data", "ready"]);
    return this.#journey.call({ type: "update", ...changes, data: checkData(changes.data) });
  }

  pause(): Promise<void> {
    return this.#journey.call({ type: "pause" });
  }

  resume(): Promise<void> {
    return this.#journey.call({ type: "resume" });
  }

  async say(text: string): Promise<void> {
    if (typeof text === "string" && text.length > TEXT_LIMITS.chat) {
      throw new LockstepError(
        "too-large",
        `a line of chat is past the limit of ${TEXT_LIMITS.chat} characters`,
      );
    }
    return this.#journey.call({ type: "say", text });
  }

  kick(node: string): Promise<void> {
    return this.#journey.call({ type: "kick", node });
  }

  async setRole(role: Role): Promise<void> {
    const { courier } = this.#play.outbox;
    courier.hold(true);
    await this.#journey.call({ type: "switch", role }).finally(() => courier.hold(false));
  }

  configure(next: Next): Promise<void> {
    return this.#restart(next, true);
  }

  rematch(next = {} as Next): Promise<void> {
    return this.#restart(next, false);
  }

  /** This peer's seat number. Throws unless it may send commands. */
  protected seatNumber(): number {
    if (this.state === "ended")
      throw new LockstepError("closed", "the session has ended", { cause: this.error });
    if (!this.#play.seat) throw new LockstepError("not-a-player", "a spectator cannot send commands");
    return this.#play.seat.number;
  }

  /** Sends checked commands, all or none. */
  protected post(entries: readonly Entry[]): void {
    this.#play.outbox.add(entries);
  }

  async #restart(next: Next, inLobby: boolean): Promise<void> {
    const play = this.#play;
    const match = this.match.number;
    if (typeof next !== "object" || next === null) {
      throw new LockstepError(
        "bad-argument",
        `the next match must be described by an object, not ${quote(next)}`,
      );
    }
    const seed = String(checkSeed(next.seed ?? randomToken()));
    const given = await this.levelIn(next);
    const level = given ?? this.pilot.level;
    const { levelName, roundsPerSecond, mostPlayers } = play.dialect.factsOf(level);
    const name = next.levelName ?? (given ? levelName : this.room.levelName);
    const stage = { levelName: name, levelChecksum: level.checksum, roundsPerSecond, seed };
    play.proposed.add(level);
    try {
      await this.#journey.call({ type: "restart", match, inLobby, mostPlayers, stage });
      await this.#journey.reach(match + 1);
    } finally {
      play.proposed.delete(level);
    }
  }
}
