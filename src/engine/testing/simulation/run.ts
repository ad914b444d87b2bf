// Plays one story on a virtual clock, and checks that play goes on after it and that nothing is left behind.
import { createSequencer, type Sequencer } from "../../net/sequencer/sequencer.js";
import { createMemoryNetwork } from "../../net/transport/memory-network.js";
import { createVirtualClock, type VirtualClock } from "../../pilot/virtual-clock.js";
import { Actor } from "./actor.js";
import { checkHistory } from "./checks.js";
import { Computer } from "./computer.js";
import { Chronicle } from "./record.js";
import { FIRST_TROUBLE_MS, type Story, type Trouble } from "./story.js";
import { Breach, type Subject } from "./subject.js";
import { strike, type Setting } from "./troubles.js";

const STEP_MS = 50;
/** After the last trouble, all must be back in this time: a pause between attempts, a join and a countdown. */
const RETURN_MS = 12_000;
/** Input must then be sealed within this and a round trip. */
const INPUT_MS = 1000;
/** Time for the last digests to be compared, and for a healing. */
const SETTLE_MS = 4500;
/** A little more than a seat is kept. */
const SEAT_MS = 32_000;

const lastingOf = ({ kind, ms }: Trouble): number =>
  /^(cut|stall|freeze|hide|slow|thin|block|vanish)/.test(kind) ? ms : 0;

/** Lets time pass until something holds, and says whether it did within `ms`. */
async function within(clock: VirtualClock, ms: number, holds: () => boolean): Promise<boolean> {
  for (const end = clock.now() + ms; !holds(); await clock.advance(STEP_MS))
    if (clock.now() >= end) return false;
  return true;
}

async function checkPlay(setting: Setting, clock: VirtualClock): Promise<void> {
  const here = (): Actor[] => setting.actors.filter(({ gone }) => !gone);
  const isBack = (actor: Actor): boolean => {
    const { session } = actor;
    if (session?.match.phase === "paused" && session.role === "player" && setting.pendingCalls === 0) {
      actor.call(() => session.resume());
    }
    const playing = session?.state === "playing" && session.match.phase !== "paused";
    return (
      playing &&
      session.match.number === setting.actors[0].session?.match.number &&
      setting.pendingCalls === 0
    );
  };
  if (!(await within(clock, RETURN_MS, () => here().every(isBack)))) {
    const states = here().map(
      ({ index, session }) => `${index} ${session?.state ?? "out"} ${session?.match.phase ?? ""}`,
    );
    throw (
      setting.chronicle.breach ??
      new Breach("return", `${setting.pendingCalls} calls wait; peers: ${states.join(", ")}`)
    );
  }
  setting.calm = true;
  const players = here().filter(({ session }) => session?.role === "player");
  const probes = players.map((actor) => ({ before: actor.diary.played.length, key: actor.act() }));
  const tripOf = ({ part }: Actor): number => {
    const { delay = 0, jitter = 0, loss = 0 } = part.line;
    return 2 * (delay + jitter) + (loss > 0 ? INPUT_MS : 0);
  };
  const started = clock.now();
  for (const [index, actor] of players.entries()) {
    const left = started + INPUT_MS + tripOf(actor) + (setting.story.rules.pauseOnDrop ?? 0) - clock.now();
    const { before, key } = probes[index];
    if (
      key === undefined ||
      (await within(clock, left, () => actor.gone || actor.diary.played.includes(key, before)))
    )
      continue;
    throw (
      setting.chronicle.breach ??
      new Breach("input", `peer ${actor.index}'s action took over ${Math.round(clock.now() - started)} ms`)
    );
  }
}

async function checkLeftovers(
  actors: readonly Actor[],
  relays: readonly Sequencer[],
  clock: VirtualClock,
): Promise<void> {
  await Promise.all(actors.map((actor) => actor.leave()));
  const left = (): number => relays.reduce((sum, relay) => sum + relay.stats().rooms + relay.connections, 0);
  if (await within(clock, SEAT_MS, () => left() + clock.pendingTimers === 0)) return;
  throw new Breach(
    "leftovers",
    `${left()} rooms and connections, and ${clock.pendingTimers} timers, are left`,
  );
}

/** Resolves to the number of rounds sealed. Rejects with a Breach. */
export async function runStory(story: Story, subject: Subject): Promise<number> {
  const clock = createVirtualClock();
  const relayComputer = new Computer(clock, 1, 0);
  const relays = [
    createSequencer({ clock: relayComputer }),
    ...(story.spare ? [createSequencer({ clock })] : []),
  ];
  const network = createMemoryNetwork({ clock, seed: story.seed });
  const actors: Actor[] = [];
  const chronicle = new Chronicle(subject);
  const setting: Setting = {
    story,
    subject,
    clock,
    chronicle,
    actors,
    relayComputer,
    said: [],
    pendingCalls: 0,
    calm: false,
  };
  for (const [index, part] of story.peers.entries()) {
    actors.push(
      new Actor(
        index,
        part,
        relays.map((relay) => network.line(relay, part.line)),
        setting,
      ),
    );
  }
  for (const trouble of story.troubles) clock.setTimer(() => strike(trouble, setting), trouble.at);
  try {
    const ends = [
      ...story.troubles.map((it) => it.at + lastingOf(it)),
      ...story.peers.map(({ joinsAt }) => joinsAt),
    ];
    await clock.advance(Math.max(FIRST_TROUBLE_MS, ...ends) + 1);
    await checkPlay(setting, clock);
    await clock.advance(actors.some(({ spoilt }) => spoilt) ? SETTLE_MS : SETTLE_MS / 4);
    await checkHistory(setting);
    await checkLeftovers(actors, relays, clock);
    return relays.reduce((sum, relay) => sum + relay.stats().roundsSealed, 0);
  } finally {
    await Promise.all(actors.map((actor) => actor.leave()));
    for (const relay of relays) relay.close();
  }
}
