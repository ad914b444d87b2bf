// What the peers of one run were told, for the checks at its end.
import type { Kinds } from "../../game/contract.js";
import { RoomSession } from "../../net/session/session.js";
import { Breach, statesOf, type AnySession, type Subject } from "./subject.js";

type Commands = readonly Kinds["command"][];

/** What one session saw of one match. */
export interface Stint {
  readonly match: number;
  readonly from: number;
  readonly events: { readonly round: number; readonly ends: boolean; readonly key: string }[];
  readonly missed: { readonly from: number; readonly to: number }[];
  /** The keys of the actions that it sent. */
  readonly sent: string[];
  results: number;
}

/** The sealed commands of each match, which all peers must be told alike. */
export class Chronicle {
  readonly matches = new Map<number, Map<number, Commands>>();
  breach: Breach | undefined;

  constructor(private readonly subject: Subject) {}

  note(match: number, round: number, commands: Commands): void {
    const rounds = this.matches.get(match) ?? new Map<number, Commands>();
    const known = rounds.get(round);
    this.matches.set(match, rounds.set(round, known ?? commands));
    if (!known || known.length + commands.length === 0) return;
    const [a, b] = [known, commands].map((list) => list.map(this.subject.simulation.keyOf).sort().join());
    if (a !== b) this.breach ??= new Breach("sealing", `round ${round} was sealed as [${a}] and as [${b}]`);
  }
}

/** Follows one session from its joining on. */
export class Diary {
  readonly stints: Stint[] = [];
  readonly chat: string[] = [];
  /** The keys of its own actions that it has seen sealed. */
  readonly played: string[] = [];

  constructor(
    readonly session: AnySession,
    subject: Subject,
    chronicle: Chronicle,
  ) {
    const begin = (): void => {
      this.stints.push({
        match: RoomSession.matchHeldBy(session),
        from: session.startRound,
        events: [],
        missed: [],
        sent: [],
        results: 0,
      });
    };
    begin();
    // A returning player has played some rounds before it says that it is in.
    const { log } = statesOf(session);
    const { firstRound, firstUnsealed } = log;
    log
      .script(firstRound, firstUnsealed)
      .forEach((list, at) => chronicle.note(this.stint.match, firstRound + at, list));
    session.on("restarted", begin);
    session.on("missed", (rounds) => this.stint.missed.push(rounds));
    session.on("chat", ({ text }) => this.chat.push(text));
    session.on("result", () => this.stint.results++);
    session.on("sealed", (round, commands) => {
      chronicle.note(this.stint.match, round, commands);
      for (const command of commands) {
        const key = command.node === session.node ? subject.keyOf(command) : undefined;
        if (key !== undefined) this.played.push(key);
      }
    });
    session.pilot.on("confirmed", (event, details) => {
      this.stint.events.push({
        ...subject.describe(event, details),
        key: subject.simulation.eventKey(event),
      });
    });
  }

  get stint(): Stint {
    return this.stints[this.stints.length - 1];
  }
}
