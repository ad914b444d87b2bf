import { loadReplay, type GameEvent } from "liquid-lockstep";
import { settingOf } from "./maps.js";
import type { Match, Timeline } from "./match.js";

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
  let dueRounds = 0;
  let msPerRound = 0;
  const timeline: Timeline = {
    firstRound,
    lastRound,
    pace: 1,
    seek: (round) => void (game = replay.seek(round)),
  };

  const match: Match = {
    setting: await settingOf(level, replay.metadata.title),
    subtitle: replay.complete ? "Replay" : "Replay, cut short",
    paused: false,
    timeline,
    frame(_order, elapsedMs) {
      if (match.paused) return game;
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
    close() {},
  };
  return match;
}
