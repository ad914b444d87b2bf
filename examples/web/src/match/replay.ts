// A replay, as a match that can only be watched.
import { loadReplay, type GameEvent } from "liquid-lockstep";
import { settingOf } from "../maps/catalog.js";
import { capitalize } from "../page/text.js";
import { endOf, type Match, type Timeline } from "./match.js";

/** A frame plays rounds for this long at most, so a replay that is too fast for the machine slows down. */
const FRAME_BUDGET_MS = 10;
/** The weight of the newest round in the time shown. */
const SMOOTHING = 0.05;

/** Plays a replay. There is nothing to predict, so it needs no pilot. */
export async function startReplay(data: Uint8Array): Promise<Match> {
  const replay = await loadReplay(data);
  const { level, firstRound, lastRound } = replay;
  const events: GameEvent[] = [];
  let game = replay.seek(firstRound);
  let paused = false;
  let dueRounds = 0;
  let msPerRound = 0;
  const timeline: Timeline = {
    firstRound,
    lastRound,
    pace: 1,
    seek: (round) => void (game = replay.seek(round)),
  };

  return {
    setting: settingOf(level, replay.metadata.title),
    get subtitle() {
      if (game.over) return `Replay · ${endOf(game, { colors: [], nameOf: capitalize }).title}`;
      return replay.complete ? "Replay" : "Replay, cut short";
    },
    cursors: [],
    colors: [],
    countdown: 0,
    get deeds() {
      if (game.round >= lastRound) return { resume: () => (timeline.seek(firstRound), (paused = false)) };
      return paused ? { resume: () => (paused = false) } : { pause: () => (paused = true) };
    },
    nameOf: capitalize,
    timeline,
    frame(_orders, elapsedMs) {
      if (paused) return game;
      const deadline = performance.now() + FRAME_BUDGET_MS;
      dueRounds += (elapsedMs * timeline.pace * level.rules["rounds-per-sec"]) / 1000;
      for (; dueRounds >= 1 && game.round < lastRound && performance.now() < deadline; dueRounds--) {
        const before = performance.now();
        events.push(...game.advance(replay.commandsAt(game.round)));
        msPerRound += (performance.now() - before - msPerRound) * SMOOTHING;
      }
      dueRounds %= 1;
      return game;
    },
    takeEvents: () => events.splice(0),
    figures: () => ({
      round: game.round,
      checksum: game.checksum(),
      rollbacks: "0",
      msPerRound,
      engine: `${game.backend}, this thread`,
    }),
    record: async () => data,
  };
}
