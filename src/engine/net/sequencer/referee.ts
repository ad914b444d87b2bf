import type { Section } from "../../../liquid/kernel/types.js";
import { COMPARED_ROUNDS, differingSections } from "../protocol/wire.js";

/** The digests that one peer has sent for rounds that are not decided yet. */
interface Ballot {
  readonly player: boolean;
  /** The round of the first digest, or of the next to come. */
  first: number;
  digests: string[];
}

/** Decides, round by round, whose state is right. It never simulates. */
export class Referee<Peer> {
  /** The peers believed to be in step, the one that has been so longest first. */
  readonly #ballots = new Map<Peer, Ballot>();
  /** The digests decided on, at `round % COMPARED_ROUNDS`. Undefined where nobody gave one. */
  #verdicts: (string | undefined)[] = [];
  /** The first round that is not decided. */
  #next: number;

  constructor(
    round: number,
    /** How many rounds a peer may trail the foremost before rounds are decided without it. */
    private readonly patience: number,
    private readonly onWrong: (peer: Peer, round: number, sections: Section[]) => void,
  ) {
    this.#next = round;
  }

  /** The peers believed to be in step, most senior first. */
  get peers(): Peer[] {
    return [...this.#ballots.keys()];
  }

  /** Starts comparing a peer's digests, from the round after that of its state. */
  add(peer: Peer, player: boolean, round: number): void {
    this.#ballots.delete(peer);
    this.#ballots.set(peer, { player, first: round + 1, digests: [] });
  }

  remove(peer: Peer): void {
    this.#ballots.delete(peer);
  }

  /** Forgets the verdicts, when all who held that state have gone. */
  forget(): void {
    this.#verdicts = [];
  }

  /** Takes a peer's digests for the rounds from `first` on, which are all sealed. */
  report(peer: Peer, first: number, digests: readonly string[]): void {
    const ballot = this.#ballots.get(peer);
    if (!ballot) return;
    for (let index = 0; index < digests.length; index++) {
      const round = first + index;
      const expected = ballot.first + ballot.digests.length;
      if (round < expected) continue;
      if (round > expected) Object.assign(ballot, { first: round, digests: [] });
      if (round >= this.#next) ballot.digests.push(digests[index]);
      else if (this.#agrees(peer, round, digests[index])) ballot.first = round + 1;
      else return;
    }
    this.#decide();
  }

  /** Compares a digest with the verdict, if there is one, and turns the peer out if they differ. */
  #agrees(peer: Peer, round: number, digest: string): boolean {
    const verdict =
      round >= this.#next - COMPARED_ROUNDS ? this.#verdicts[round % COMPARED_ROUNDS] : undefined;
    if (verdict === undefined || verdict === digest) return true;
    this.#ballots.delete(peer);
    this.onWrong(peer, round, differingSections(verdict, digest));
    return false;
  }

  #decide(): void {
    for (;;) {
      const ballots = [...this.#ballots.values()];
      const ends = ballots.map(({ first, digests }) => first + digests.length);
      // Spectators cannot hurry a round past the players, or any visitor could outvote them by being quick.
      const players = ends.filter((_, index) => ballots[index].player);
      const pace = Math.max(...(players.length > 0 ? players : ends)) - this.patience;
      const forced = Math.max(...ends) - COMPARED_ROUNDS / 2;
      const end = Math.max(Math.min(...ends), pace, forced);
      if (ballots.length === 0 || end <= this.#next) return;
      const held = ballots.filter(({ digests }) => digests.length > 0).map(({ first }) => first);
      this.#skipTo(Math.min(end, ...held));
      while (this.#next < end && this.#ballots.size === ballots.length) this.#decideRound();
    }
  }

  #skipTo(round: number): void {
    for (let blank = Math.max(this.#next, round - COMPARED_ROUNDS); blank < round; blank++) {
      this.#verdicts[blank % COMPARED_ROUNDS] = undefined;
    }
    this.#next = Math.max(this.#next, round);
  }

  #decideRound(): void {
    const round = this.#next++;
    const votes: Vote<Peer>[] = [];
    for (const [peer, ballot] of this.#ballots) {
      if (ballot.first !== round || ballot.digests.length === 0) continue;
      votes.push({ peer, player: ballot.player, digest: ballot.digests.shift() as string });
      ballot.first++;
    }
    const unanimous = votes.every(({ digest }) => digest === votes[0].digest);
    // Spectators alone decide nothing while there is a player who has yet to speak.
    const binding =
      votes.some(({ player }) => player) || ![...this.#ballots.values()].some((it) => it.player);
    this.#verdicts[round % COMPARED_ROUNDS] = !binding
      ? undefined
      : unanimous
        ? votes[0]?.digest
        : elect(votes);
    if (!unanimous) for (const { peer, digest } of votes) this.#agrees(peer, round, digest);
  }
}

interface Vote<Peer> {
  readonly peer: Peer;
  readonly player: boolean;
  readonly digest: string;
}

/** The digest of most players; of those tied, that of most spectators; then that of the most senior. */
function elect(votes: readonly Vote<unknown>[]): string {
  const count = (digest: string, player: boolean): number =>
    votes.filter((vote) => vote.digest === digest && vote.player === player).length;
  const bySeniority = votes.toSorted((a, b) => Number(b.player) - Number(a.player));
  return [...new Set(bySeniority.map(({ digest }) => digest))].sort(
    (a, b) => count(b, true) - count(a, true) || count(b, false) - count(a, false),
  )[0];
}
