// Holds what the peers of a run were told against a plain replay of the sealed commands.
import type { Actor } from "./actor.js";
import type { Stint } from "./record.js";
import { FIRST_TROUBLE_MS } from "./story.js";
import { Breach } from "./subject.js";
import type { Setting } from "./troubles.js";

/** One match, played straight through. */
interface Truth {
  /** By round. */
  readonly checksums: string[];
  readonly events: { readonly round: number; readonly ends: boolean; readonly key: string }[];
  /** The keys of the actions, by node. */
  readonly actions: Map<string, string[]>;
}

async function replay({ subject, chronicle }: Setting, match: number): Promise<Truth> {
  const rounds = chronicle.matches.get(match);
  const game = await subject.start();
  const truth: Truth = { checksums: [game.checksums().checksum], events: [], actions: new Map() };
  try {
    for (let commands; (commands = rounds?.get(game.round));) {
      const { round } = game;
      for (const event of game.step(commands)) {
        truth.events.push({ ...subject.describe(event, { round }), key: subject.simulation.eventKey(event) });
      }
      truth.checksums.push(game.checksums().checksum);
      for (const command of commands) {
        const key = subject.keyOf(command);
        if (key !== undefined)
          truth.actions.set(command.node, [...(truth.actions.get(command.node) ?? []), key]);
      }
    }
    return truth;
  } finally {
    game.dispose();
  }
}

function checkState({ session, index }: Actor, truth: Truth): void {
  const reached = session?.pilot.checksumsAt();
  if (!reached || reached.checksum === truth.checksums[reached.round]) return;
  const right = truth.checksums[reached.round] ?? "a round that nobody was told";
  throw new Breach(
    "truth",
    `peer ${index} has ${reached.checksum} at round ${reached.round}, and the replay ${right}`,
  );
}

/** `until` is how far the reference got, if the stint is still going. */
function checkEvents(peer: number, stint: Stint, truth: Truth, until: number | undefined): void {
  const wasMissed = (round: number): boolean =>
    stint.missed.some(({ from, to }) => round >= from && round < to);
  const inReach = truth.events.filter(({ round }) => round >= stint.from && round < (until ?? Infinity));
  const keys = (events: Truth["events"]): string[] =>
    events.filter(({ ends }) => !ends).map(({ round, key }) => `${round} ${key}`);
  const [due, told] = [
    keys(inReach.filter(({ round }) => !wasMissed(round))),
    keys(stint.events.filter(({ round }) => round >= stint.from)),
  ];
  const at = [...told, ...(until === undefined ? [] : [undefined])].findIndex(
    (key, index) => key !== due[index],
  );
  if (at >= 0)
    throw new Breach("events", `event ${at} of peer ${peer} was ${told[at]}, and should be ${due[at]}`);
  const [ends, endsTold] = [inReach, stint.events].map((events) => events.filter(({ ends }) => ends).length);
  if (endsTold > ends || (until !== undefined && endsTold < ends) || stint.results > 1) {
    throw new Breach(
      "events",
      `peer ${peer} was told of the end ${endsTold} times, and of a result ${stint.results}`,
    );
  }
}

/** Whether `played` is a start of each list in turn, and all of the last if `whole`. */
function isMadeOf(played: readonly string[], lists: readonly string[][], whole: boolean): boolean {
  let starts = new Set([0]);
  for (const [index, list] of lists.entries()) {
    const ends = new Set<number>();
    for (const start of starts) {
      for (
        let count = 0;
        count <= list.length && (count === 0 || played[start + count - 1] === list[count - 1]);
        count++
      ) {
        if (count === list.length || !whole || index < lists.length - 1) ends.add(start + count);
      }
    }
    starts = ends;
  }
  return starts.has(played.length);
}

function checkActions(actor: Actor, match: number, truth: Truth): void {
  const stints = actor.diaries.flatMap(({ stints }) => stints).filter((stint) => stint.match === match);
  const sent = stints.map(({ sent }) => sent);
  const played = truth.actions.get(actor.node) ?? [];
  // Whatever was under way when a seat was lost may have gone with it.
  const lists = actor.unseated ? sent.flat().map((key) => [key]) : sent;
  const whole = !actor.unseated && actor.session !== undefined && actor.diary.stint.match === match;
  if (isMadeOf(played, lists, whole)) return;
  throw new Breach(
    "actions",
    `peer ${actor.index} sent ${JSON.stringify(sent)}, and ${JSON.stringify(played)} were played`,
  );
}

function checkChat({ session, index, diaries }: Actor, { said, story }: Setting): void {
  if (diaries.some(({ chat }) => new Set(chat).size < chat.length))
    throw new Breach("chat", `peer ${index} heard a line twice`);
  // A relay's lines of chat go with it.
  const lost =
    !story.spare &&
    said.find(({ text, hearers }) => hearers.includes(session) && !diaries.at(-1)?.chat.includes(text));
  if (session && lost) throw new Breach("chat", `peer ${index} never heard "${lost.text}"`);
}

/** Throws a Breach unless every peer has the true state, and was told each event and played each action once. */
export async function checkHistory(setting: Setting): Promise<void> {
  const { actors, chronicle } = setting;
  if (chronicle.breach) throw chronicle.breach;
  for (const match of chronicle.matches.keys()) {
    const truth = await replay(setting, match);
    for (const actor of actors) {
      const current = actor.session && actor.diary.stint;
      if (current?.match === match) checkState(actor, truth);
      checkActions(actor, match, truth);
      // One that joined just after a player went wrong may have been given that player's state, until it was healed.
      const misled =
        actor.session?.lastDesync && actors.some(({ spoilt, part }) => spoilt && part.role === "player");
      const joinedLate = actor.part.joinsAt >= FIRST_TROUBLE_MS;
      for (const stint of actor.spoilt || (misled && joinedLate)
        ? []
        : actor.diaries.flatMap(({ stints }) => stints)) {
        const until = stint === current ? actor.session?.pilot.status().referenceRound : undefined;
        if (stint.match === match) checkEvents(actor.index, stint, truth, until);
      }
    }
  }
  for (const actor of actors) checkChat(actor, setting);
}
