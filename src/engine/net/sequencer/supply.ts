import { LockstepError } from "../../../base/errors.js";
import type { Clock } from "../../../base/clock.js";
import { badMessage } from "../protocol/bytes.js";
import type { Cargo, Control } from "../protocol/control.js";
import type { SequencerLimits } from "./limits.js";
import type { Member } from "./roster.js";
import type { RoundLog } from "./round-log.js";
import { Download, Upload, type Parcel } from "../protocol/transfer.js";

/** A state this many seconds old is brought up to date from the log; that beats fetching a newer one. */
const CATCH_UP_SECONDS = 3;
/** A peer pings four times a second, so one this quiet is likely frozen and is asked last. */
const QUIET_MS = 1500;
/** A donor that sends nothing for this long is passed over. It covers packing a large state. */
const DONOR_PAUSE_MS = 5000;
/** So is one that takes this long in all, which leaves time to ask another. */
const DONOR_TOTAL_MS = 40_000;
/** A donor that failed is left alone for this long. */
const DONOR_REST_MS = 10_000;
/** The rest between two snapshots, so that visitors cannot keep a player uploading. */
const FETCH_GAP_MS = 500;
/** How long a peer waits for a level or state before it is told that there is none. */
const WAIT_MS = 60_000;
/** How many donors' snapshots a peer may turn down. */
const MAX_REJECTS = 3;
/** A peer is healed from the first bad round if that is this recent; its pilot can replay so far. */
const HEAL_REACH_ROUNDS = 1024;

/** A parcel, and the node that gave it. */
interface Stock extends Parcel {
  readonly donor: string;
}

/** What one peer is waiting for. */
interface Need {
  level: boolean;
  state: boolean;
  /** The round of the state that it has. */
  readonly own?: number;
  /** For a peer to be healed, the first bad round. */
  readonly badRound?: number;
  readonly since: number;
  /** The snapshot that the room held when it asked. Any other is as new as can be had. */
  stale: Stock | undefined;
  upload?: Upload;
  /** The donor of the snapshot that it was last sent, and those whose snapshots it turned down. */
  donor?: string;
  readonly distrusted: string[];
}

interface Fetch {
  readonly id: number;
  readonly cargo: Cargo;
  readonly donor: Member;
  readonly startedAt: number;
  heardAt: number;
  download?: Download;
}

/** What a supply needs from its room. */
export interface SupplyHost {
  readonly clock: Clock;
  readonly limits: SequencerLimits;
  readonly log: RoundLog;
  readonly roundsPerSecond: number;
  /** Whether a peer can make the first state from level and seed. */
  readonly seeded: boolean;
  /** The peers believed to be in step, most senior first. */
  inStep(): Member[];
  /** The bytes of levels and snapshots held by all rooms. */
  storedBytes(): number;
}

/** Fetches the level and snapshots from peers that have them, and hands them to peers that lack them. */
export class Supply {
  #level: Stock | undefined;
  #snapshot: Stock | undefined;
  #fetch: Fetch | undefined;
  #fetchedAt = -Infinity;
  #lastId = 0;
  /** Why the last parcel offered could not be taken. */
  #refusal: LockstepError | undefined;
  /** Whether the first state is still to be fetched, in a room that has no seed to make it from. */
  #lacksStart: boolean;
  readonly #needs = new Map<Member, Need>();
  readonly #failedAt = new WeakMap<Member, number>();

  constructor(private readonly host: SupplyHost) {
    this.#lacksStart = !host.seeded;
  }

  /** The bytes of all parcels that it holds. */
  get storedBytes(): number {
    const sending = [...this.#needs.values()].flatMap(({ upload, stale }) => [upload?.parcel, stale]);
    const parcels = new Set([this.#level, this.#snapshot, this.#fetch?.download?.parcel, ...sending]);
    return [...parcels].reduce((sum, parcel) => sum + (parcel?.data.length ?? 0), 0);
  }

  /** Notes what a peer lacks. */
  add(member: Member, need: Pick<Need, "level" | "own" | "badRound">): void {
    const since = this.host.clock.now();
    this.#needs.set(member, { ...need, state: true, since, stale: this.#snapshot, distrusted: [] });
    if (need.badRound !== undefined && this.#snapshot?.donor === member.node) this.#snapshot = undefined;
    if (this.#fetch?.donor === member) this.#fetch = undefined;
  }

  /** A peer has gone, or needs nothing more. */
  remove(member: Member): void {
    this.#needs.delete(member);
    if (this.#fetch?.donor === member) this.#fetch = undefined;
  }

  /** Whether a peer has been given, or told to use, a state. */
  served(member: Member): boolean {
    return this.#needs.get(member)?.state === false;
  }

  /** A peer could not use the snapshot that it was sent. */
  reject(member: Member): void {
    const need = this.#needs.get(member);
    if (!need || need.state || need.donor === undefined) throw badMessage("there is no snapshot to reject");
    if (need.distrusted.push(need.donor) > MAX_REJECTS) {
      throw new LockstepError("no-state", "no peer gave a snapshot that could be loaded");
    }
    Object.assign(need, { state: true, upload: undefined });
  }

  /** Takes a receiver's acknowledgement, and tells whether it was news. */
  acknowledge(member: Member, ack: Control<"ack">): boolean {
    const need = this.#needs.get(member);
    if (!need?.upload?.acknowledge(ack)) return false;
    if (need.upload.done) need.upload = undefined;
    return true;
  }

  /** Takes a donor's answer to a request. */
  answer(member: Member, answer: Control<"offer" | "decline">): void {
    const fetch = this.#fetch;
    if (fetch?.donor !== member || fetch.id !== answer.id || fetch.download) return;
    if (answer.type === "decline" || answer.cargo !== fetch.cargo) return this.#giveUp(fetch);
    if (answer.cargo === "snapshot" && !this.host.log.reaches(answer.round)) return this.#giveUp(fetch);
    this.#refusal = this.#refusalOf(answer);
    if (this.#refusal) {
      this.#giveUp(fetch);
      // Nobody else could ever join a room whose level cannot be held, so its creator had better know.
      if (answer.cargo === "level") throw this.#refusal;
      return;
    }
    fetch.download = new Download(answer, member.connection.send);
    fetch.heardAt = this.host.clock.now();
  }

  /** Takes a piece from a donor, and tells whether it was asked for. */
  piece(member: Member, id: number, data: Uint8Array): boolean {
    const fetch = this.#fetch;
    if (fetch?.donor !== member || fetch.id !== id || !fetch.download) return false;
    fetch.heardAt = this.host.clock.now();
    if (!fetch.download.add(data)) return true;
    const stock = { ...fetch.download.parcel, donor: member.node };
    this.#fetch = undefined;
    if (stock.cargo === "level") this.#level = stock;
    else [this.#snapshot, this.#fetchedAt, this.#lacksStart] = [stock, fetch.heardAt, false];
    return true;
  }

  /** Serves whoever can be served, and asks a donor for what is missing. */
  update(): void {
    if (this.#needs.size === 0 && this.#level && !this.#lacksStart && !this.#fetch) return;
    const now = this.host.clock.now();
    const fetch = this.#fetch;
    if (fetch && (now - fetch.heardAt > DONOR_PAUSE_MS || now - fetch.startedAt > DONOR_TOTAL_MS)) {
      this.#giveUp(fetch);
    }
    if (this.#snapshot && !this.host.log.reaches(this.#snapshot.round)) this.#snapshot = undefined;
    if (!this.#level) this.#request("level", this.#donors([])[0]);
    else if (this.#lacksStart) this.#request("snapshot", this.#donors([])[0]);
    for (const [member, need] of this.#needs) {
      if (need.upload || !need.state || this.#serve(member, need)) continue;
      const hopeless = this.#refusal && this.#donors([]).length === 0;
      if (!hopeless && now - need.since <= WAIT_MS) continue;
      const lacking = need.level ? "the level" : "a snapshot";
      member.connection.end(this.#refusal ?? new LockstepError("no-state", `no peer could give ${lacking}`));
    }
  }

  /** Starts the next step for a peer, if there can be one now. */
  #serve(member: Member, need: Need): boolean {
    if (need.level) return this.#send(member, need, this.#level);
    const { log, roundsPerSecond, clock } = this.host;
    const recent = log.end - CATCH_UP_SECONDS * roundsPerSecond;
    const own = need.own !== undefined && log.reaches(need.own) ? need.own : -1;
    const held = this.#snapshot;
    const fits = held && held.round > own && held.round >= (need.badRound ?? 0);
    const snapshot = fits && !need.distrusted.includes(held.donor) ? held : undefined;
    // To compare the two states, a peer to be healed must first have the rounds up to the snapshot's.
    if (snapshot && snapshot.round > (member.nextRound ?? Infinity)) return false;
    if (own >= 0 && own >= recent) return this.#proceed(member, need);
    if (snapshot && (snapshot.round >= recent || snapshot !== need.stale)) {
      return this.#send(member, need, snapshot);
    }
    const [donor] = this.#donors(need.distrusted);
    // Without a donor an old state will do, however long the replay.
    if (!donor)
      return snapshot ? this.#send(member, need, snapshot) : own >= 0 && this.#proceed(member, need);
    const round = (need.badRound ?? -Infinity) >= log.end - HEAL_REACH_ROUNDS ? need.badRound : undefined;
    if (clock.now() - this.#fetchedAt >= FETCH_GAP_MS) this.#request("snapshot", donor, round);
    return false;
  }

  #proceed(member: Member, need: Need): true {
    Object.assign(need, { state: false, stale: undefined });
    member.connection.tell({ type: "proceed" });
    return true;
  }

  #send(member: Member, need: Need, stock: Stock | undefined): boolean {
    if (!stock) return false;
    if (stock.cargo === "level") need.level = false;
    else Object.assign(need, { state: false, stale: undefined, donor: stock.donor });
    need.upload = new Upload(++this.#lastId, stock, member.connection.send);
    return true;
  }

  /** Those who could be asked, best first: awake before quiet, then players before spectators. */
  #donors(distrusted: readonly string[]): Member[] {
    const now = this.host.clock.now();
    const rank = ({ connection, seat }: Member): number =>
      (now - connection.heardAt > QUIET_MS ? 2 : 0) + (seat ? 0 : 1);
    return this.host
      .inStep()
      .filter((member) => now - (this.#failedAt.get(member) ?? -Infinity) > DONOR_REST_MS)
      .filter(({ node }) => !distrusted.includes(node))
      .sort((a, b) => rank(a) - rank(b));
  }

  #request(cargo: Cargo, donor: Member | undefined, round?: number): void {
    if (this.#fetch || !donor) return;
    const now = this.host.clock.now();
    this.#fetch = { id: ++this.#lastId, cargo, donor, startedAt: now, heardAt: now };
    donor.connection.tell({ type: "request", id: this.#fetch.id, cargo, round });
  }

  #giveUp(fetch: Fetch): void {
    this.#failedAt.set(fetch.donor, this.host.clock.now());
    this.#fetch = undefined;
  }

  #refusalOf({ cargo, size }: Control<"offer">): LockstepError | undefined {
    const { transferBytes, storedBytes } = this.host.limits;
    const what = `a ${cargo} of ${size} bytes`;
    if (size > transferBytes)
      return new LockstepError("too-large", `${what} is past the limit of ${transferBytes}`);
    if (size + this.host.storedBytes() <= storedBytes) return undefined;
    return new LockstepError("too-large", `the sequencer has no space left for ${what}`);
  }
}
