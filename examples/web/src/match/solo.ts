// A match on this computer alone. All commands are made here, so each round is sealed as soon as it is due.
import { saveSnapshot, type Game } from "liquid-lockstep";
import { createPilot } from "liquid-lockstep/pilot";
import type { Setting } from "../maps/catalog.js";
import { capitalize, count, randomHex } from "../page/text.js";
import { startBots } from "./bots.js";
import { collectEvents } from "./events.js";
import { CommandLog } from "./log.js";
import { endOf, pilotFigures, type Halt, type Match, type Order } from "./match.js";
import type { Seat } from "./seats.js";

/** With nobody else waiting, a slow machine or a hidden tab slows the game down and never has to catch up. */
const MAX_BACKLOG_ROUNDS = 8;
/** The game counts as slow once it has lost this much time, of which it forgets a quarter second each second. */
const SLOW_MS = 1000;
const FORGETTING = 0.25;
/** The armies stand still for three short counts, so that the players can find theirs. */
const COUNTS = 3;
const COUNT_MS = 600;

export interface Solo extends Match {
  close(): void;
}

/** Plays on from `start`, in which all seats have their cursors. `again` starts the next match. */
export async function startSolo(
  start: Game,
  setting: Setting,
  seats: readonly Seat[],
  again: () => unknown,
): Promise<Solo> {
  const people = seats.filter(({ bot }) => !bot);
  const bots = await startBots({ snapshot: saveSnapshot(start), seed: randomHex(8), seats });
  const pilot = await createPilot(start, { predictionWindow: 0 }).catch((error: unknown) => {
    bots.close();
    throw error;
  });
  const log = new CommandLog(start);
  const stop = new AbortController();
  const waiting = new Map<string, Order>();
  let countdownMs = COUNTS * COUNT_MS;
  let paused = false;
  let dueRounds = 0;
  let lostMs = 0;
  let fault: string | undefined;
  pilot.on("error", (error) => (fault = error.message));

  /** Of two orders in one round, the later place counts, and the shots of both. */
  function note(order: Order): void {
    const { fire = false, fire2 = false } = waiting.get(order.cursor) ?? {};
    waiting.set(order.cursor, { ...order, fire: fire || order.fire, fire2: fire2 || order.fire2 });
  }

  function seal(rounds: number): void {
    const round = pilot.committedRound + 1;
    const orders = [...waiting.values()].map((order) => ({
      type: "set" as const,
      node: seats[0].node,
      ...order,
    }));
    waiting.clear();
    const commands = pilot.send([...orders, ...bots.take()].map((command) => ({ ...command, round })));
    log.add(commands);
    bots.tell({ commands, rounds });
    pilot.commit(round + rounds - 1);
    pilot.calibrate(round + rounds);
  }

  function advance(elapsedMs: number): void {
    const msPerRound = 1000 / pilot.roundsPerSecond;
    const room = MAX_BACKLOG_ROUNDS - (pilot.committedRound + 1 - pilot.draft().round);
    const wanted = dueRounds + elapsedMs / msPerRound;
    dueRounds = Math.min(room, wanted);
    lostMs = Math.min(
      2 * SLOW_MS,
      Math.max(0, lostMs + (wanted - dueRounds) * msPerRound - FORGETTING * elapsedMs),
    );
    if (dueRounds >= 1) seal(Math.floor(dueRounds));
    dueRounds %= 1;
  }

  function haltOf(): Halt | undefined {
    const game = pilot.draft();
    if (fault) return { kind: "disconnected", title: "The game has stopped", note: fault };
    if (game.over) return endOf(game, match);
    if (game.teams().every(({ color, status }) => status === "out" || !match.colors.includes(color)))
      return { kind: "lost", title: "You are out", note: "The bots took your last fighter." };
    return paused ? { kind: "paused", title: "Paused", note: "" } : undefined;
  }

  const botCount = seats.length - people.length;
  const match: Solo = {
    setting,
    subtitle: botCount > 0 ? `Against ${count(botCount, "bot")}` : "A duel",
    cursors: people.map(({ cursor }) => cursor),
    colors: people.map(({ color }) => color),
    get countdown() {
      return Math.max(0, Math.ceil(countdownMs / COUNT_MS));
    },
    get halt() {
      return haltOf();
    },
    get warning() {
      return lostMs > SLOW_MS ? "This machine cannot keep up, so the game runs slower." : undefined;
    },
    get deeds() {
      const kind = haltOf()?.kind;
      if (!kind) return { pause: () => (paused = true) };
      if (kind === "paused")
        return { resume: () => (paused = false), again: { label: "Restart", run: again } };
      return { again: { label: "Play again", run: again } };
    },
    nameOf(color) {
      const player = match.colors.indexOf(color);
      return player < 0 || people.length === 1 ? capitalize(color) : `Player ${player + 1}`;
    },
    frame(orders, elapsedMs) {
      if (haltOf()) return pilot.draft();
      orders.forEach(note);
      if (countdownMs > 0) countdownMs -= elapsedMs;
      else advance(elapsedMs);
      return pilot.draft();
    },
    takeEvents: collectEvents(pilot, stop.signal),
    figures: () => pilotFigures(pilot),
    record: () => log.record(pilot.committedRound + 1, setting.title),
    close() {
      stop.abort();
      bots.close();
      void pilot.close();
    },
  };
  return match;
}
