// Replaces a peer's reference with another's: when it is wrong, too far behind, or back from an absence.
import { LockstepError } from "../../../base/errors.js";
import type { Listeners } from "../../../base/listeners.js";
import type { Saved } from "../../game/contract.js";
import type { States } from "../../pilot/states.js";
import { badMessage } from "../protocol/bytes.js";
import type { Desync } from "../types.js";
import type { Dialect } from "./dialect.js";
import type { GameDesyncReport, GameSessionEvents } from "./game-types.js";
import { held, openParcel } from "./intake.js";
import type { Visit } from "./visit.js";
import type { Witness } from "./witness.js";

/** A reference this many seconds behind is watched, and one within the second figure has caught up. */
const BEHIND_SECONDS = 2;
const CAUGHT_UP_SECONDS = 0.5;
/** It is watched for this long. Unless it would then catch up within the second figure, it is skipped ahead. */
const WATCH_MS = 1500;
const CATCH_UP_MS = 5000;

/** It tells the session's listeners of each jump. */
export class Healer {
  lastDesync: GameDesyncReport | undefined;
  desyncs = 0;
  /** Why this peer is waiting to be healed. */
  #desync: Desync | undefined;
  #watch: { readonly time: number; readonly behind: number } | undefined;
  #toldBehind = false;

  constructor(
    private readonly states: States,
    private readonly dialect: Dialect,
    private readonly listeners: Listeners<GameSessionEvents>,
  ) {}

  /** Whether there is nothing to keep an eye on. */
  get calm(): boolean {
    return !this.#watch && !this.#desync && !this.#toldBehind;
  }

  /** Takes word that this peer is wrong, or with nothing, that a new visit has begun. */
  expect(desync?: Desync): void {
    this.#desync = desync;
    if (desync) this.desyncs++;
  }

  /** Gives the reference a state. Returns a function that tells of it. */
  jump(state: Saved): () => void {
    const from = this.states.announcer.firstUnconfirmed;
    const to = this.states.resync(state);
    this.#watch = undefined;
    return () => {
      if (to > from) this.listeners.tell("missed", { from, to });
      this.listeners.tell("resynced", to);
    };
  }

  /**
   * Takes back sealed rounds that the room lost when it moved without this peer. Returns a function that tells of it.
   * Their events were told, and those of the rounds that take their place will be too.
   */
  async rewind(round: number): Promise<() => void> {
    const { states } = this;
    const state = await held(states.settings.clock, this.#read(round)).catch(() => {
      throw new LockstepError("sequencer-lost", "the room went on without this peer, from too long ago");
    });
    states.restore(state);
    return () => this.listeners.tell("resynced", round);
  }

  /** Looks at whether the reference keeps pace, and asks for a newer state if it does not. */
  checkPace(visit: Visit): void {
    const { log, reference, roundsPerSecond, settings } = this.states;
    const behind = log.firstUnsealed - reference.round;
    const now = settings.clock.now();
    if (behind <= BEHIND_SECONDS * roundsPerSecond) {
      this.#watch = undefined;
      if (!this.#toldBehind || behind > CAUGHT_UP_SECONDS * roundsPerSecond) return;
      this.#toldBehind = false;
      return this.listeners.tell("behind", 0);
    }
    const watch = (this.#watch ??= { time: now, behind });
    const span = Math.abs(now - watch.time);
    if (span < WATCH_MS) return;
    this.#watch = { time: now, behind };
    if (((watch.behind - behind) * CATCH_UP_MS) / span >= behind) return;
    if (visit.can("flow") && !this.#desync) visit.tell({ type: "skip", round: reference.round });
    this.#toldBehind = true;
    this.listeners.tell("behind", behind);
  }

  /** Takes the states that come during play. It rejects when the visit ends. */
  async serve(visit: Visit, witness: Witness): Promise<never> {
    const { states } = this;
    for (;;) {
      const parcel = await visit.delivery();
      const desync = this.#desync;
      if (parcel === "proceed" || !(parcel.skip || desync))
        throw badMessage("a state came that nobody asked for");
      if (parcel.round > states.log.firstUnsealed) throw badMessage("a state came before its rounds");
      const right = openParcel(states, parcel);
      if (parcel.skip || !desync) {
        // Its digests so far go first, so that a fault before the jump is still found.
        witness.report();
        if (right && right.round > states.reference.round) this.jump(right)();
      } else if (right) await this.#heal(visit, witness, desync, right);
      else visit.tell({ type: "reject" });
    }
  }

  async #heal(visit: Visit, witness: Witness, desync: Desync, right: Saved): Promise<void> {
    const { clock } = this.states.settings;
    const wrong = await this.#wrongStateAt(right.round);
    visit.check();
    const tell = this.jump(right);
    this.#desync = undefined;
    witness.startOver(right.round);
    visit.tell({ type: "ready", round: right.round });
    tell();
    const theirs = wrong.round <= right.round ? right : await this.#read(wrong.round);
    this.lastDesync = await held(clock, this.#gatherEvidence(desync, wrong, theirs));
    this.listeners.tell("healed", this.lastDesync);
  }

  #read(round?: number): Promise<Saved> {
    const { requests, reference } = this.states;
    return requests.run(() => (round === undefined ? reference.current() : reference.at(round)));
  }

  /** The wrong state that the pilot had at a round, or at a later one if it can no longer be had there. */
  async #wrongStateAt(round: number): Promise<Saved> {
    const { scratch, reference } = this.states;
    const replayed = await this.#read(round).catch(() => undefined);
    if (replayed) scratch.load(replayed);
    // The pilot replays a past round, and a passing fault does not strike twice.
    const faithful =
      replayed && scratch.checksums().checksum === reference.history.checksumsAt(round)?.checksum;
    return faithful ? replayed : this.#read();
  }

  async #gatherEvidence(desync: Desync, wrong: Saved, right: Saved): Promise<GameDesyncReport> {
    const { scratch, game, settings } = this.states;
    const other = await game.create(scratch.level, { ...settings.run, idle: true });
    try {
      this.states.checkOpen();
      scratch.load(wrong);
      other.load(right);
      const differences = this.dialect.explain?.(scratch, other);
      const [ours, theirs] = [scratch.pack(true), other.pack(true)];
      return {
        ...desync,
        snapshotRound: wrong.round,
        ours,
        theirs,
        ...(differences && { differences }),
      } as GameDesyncReport;
    } finally {
      other.dispose();
    }
  }
}
