// Makes a story's troubles happen.
import type { Machine } from "../../game/contract.js";
import type { Actor, Scene } from "./actor.js";
import type { Computer } from "./computer.js";
import type { Trouble } from "./story.js";
import { MATCH_SEED, statesOf } from "./subject.js";

/** A thin line carries this many bytes a second each way, which is a few times what play needs. */
const THIN_BYTES_PER_SECOND = 6000;

/** What troubles act on. */
export interface Setting extends Scene {
  readonly actors: readonly Actor[];
  readonly relayComputer: Computer;
  /** The lines of chat that the room is known to have taken, and who was in it before each was said. */
  readonly said: { readonly text: string; readonly hearers: readonly unknown[] }[];
}

/** Gives a peer's reference a round that nobody else played, behind its session's back. */
async function corrupt(actor: Actor, { subject }: Setting): Promise<void> {
  const { session } = actor;
  if (!session) return;
  const states = statesOf(session);
  const { history, round } = states.reference;
  if (round <= history.start) return;
  const game: Machine = await subject.start();
  try {
    game.load(await states.requests.run(() => states.reference.at(round - 1)));
    const spoiler = subject.spoiler(game);
    if (!spoiler || history !== states.reference.history || states.closed) return;
    game.step([spoiler]);
    actor.spoilt = true;
    states.resync(game.save());
  } catch {
    // The state was replaced meanwhile, or the game has no use for such a round.
  } finally {
    game.dispose();
  }
}

function say(actor: Actor, { at }: Trouble, { actors, said }: Setting): void {
  const text = `line ${at} of peer ${actor.index}`;
  const hearers = actors.map(({ session }) => session);
  actor.call((session) => session.say(text).then(() => said.push({ text, hearers })));
}

/** Starts one trouble, and sets the timer that ends it. */
export function strike(trouble: Trouble, setting: Setting): void {
  const { kind, ms } = trouble;
  const { actors, clock, relayComputer } = setting;
  const actor = actors[trouble.peer];
  const { computer } = actor;
  const [line] = actor.lines;
  switch (kind) {
    case "cut":
      return line.cut(ms);
    case "stall up":
      return line.stall(ms, "up");
    case "stall down":
      return line.stall(ms, "down");
    case "stall":
      return line.stall(ms);
    case "vanish":
      actor.unseated = true;
      computer.freeze(ms);
      return line.stall(ms);
    case "freeze":
      computer.freeze(ms);
      return line.stall(ms, "down");
    case "hide":
      return computer.freeze(ms);
    case "jump":
      return computer.jump(ms);
    case "slow": {
      // Its reference gets no turn meanwhile.
      const over = new Promise<void>((resolve) => clock.setTimer(resolve, ms));
      return void (
        actor.session &&
        statesOf(actor.session)
          .reference.lane.run(() => over)
          .catch(() => undefined)
      );
    }
    case "thin":
      line.configure({ uplink: THIN_BYTES_PER_SECOND, downlink: THIN_BYTES_PER_SECOND });
      return void clock.setTimer(() => line.configure({ uplink: Infinity, downlink: Infinity }), ms);
    case "block lane":
      return line.blockLane(ms);
    case "freeze relay":
      relayComputer.freeze(ms);
      return actors.forEach(({ lines }) => lines[0].stall(ms, "up"));
    case "jump relay":
      return relayComputer.jump(ms);
    case "kill relay":
      return actors.forEach(({ lines }) => lines[0].cut(Infinity));
    case "corrupt": {
      const spoiling = corrupt(actor, setting);
      return computer.hold?.(spoiling);
    }
    case "reload":
      return actor.reload();
    case "abort":
      return actor.abort();
    case "leave":
      return void actor.leave();
    case "kick":
      return actors[0].call((session) => session.kick(actor.node));
    case "switch":
      actor.unseated = true;
      return actor.call((session) => session.setRole(session.role === "player" ? "spectator" : "player"));
    case "pause":
      return actor.call((session) => session.pause());
    case "resume":
      return actor.call((session) => session.resume());
    case "say":
      return say(actor, trouble, setting);
    case "rematch":
      return actor.call((session) => session.rematch({ seed: MATCH_SEED }));
  }
}
