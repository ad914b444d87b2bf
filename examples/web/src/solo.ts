import { COLORS, createGame, type BotCommand, type BotKind, type Color, type GameMap } from "liquid-lockstep";
import { createPilot } from "liquid-lockstep/pilot";
import { startBots } from "./bots.js";
import { randomHex } from "./dom.js";
import { mergeOrders, type Order } from "./input.js";
import { CommandLog } from "./log.js";
import { collectEvents, pilotFigures, type Match } from "./match.js";

const NODE = "1001100110011001";
const CURSOR = "1001";
/** With nobody else waiting, a slow machine or a hidden tab slows the game down and never has to catch up. */
const MAX_BACKLOG_ROUNDS = 8;
/** The armies stand still for three short counts, so that the player can find theirs. */
const COUNTDOWN_STEPS = 3;
const COUNTDOWN_STEP_MS = 600;

/** What the player chose in the menu. */
export interface Choice {
  readonly map: GameMap;
  readonly color: Color;
  readonly botCount: number;
  /** Undefined for the kinds that the map asks for. */
  readonly botKind: BotKind | undefined;
}

/** A game against bots. All commands are made here, so each round is sealed as soon as it is due. */
export async function startSolo({ map, color, botCount, botKind }: Choice): Promise<Match> {
  const seed = randomHex(8);
  const start = await createGame(map, { seed });
  const colors = new Set([...map.lineup.bots.map((bot) => bot.color), ...COLORS]);
  const lineup = botKind
    ? { ...map.lineup, bots: [...colors].map((color) => ({ color, kind: botKind })) }
    : map.lineup;
  const bots = await startBots({
    level: start.level,
    seed,
    lineup,
    seats: { humans: [color], count: botCount },
  });
  const pilot = await createPilot(start, { predictionWindow: 0 }).catch((error: unknown) => {
    bots.close();
    throw error;
  });
  const log = new CommandLog(start);
  let fault: string | undefined;
  pilot.on("error", (error) => (fault = error.message));
  let countdownMs = COUNTDOWN_STEPS * COUNTDOWN_STEP_MS;
  let dueRounds = 0;
  let waiting: Order | null = null;

  function seal(rounds: number, commands: BotCommand[] = []): void {
    const round = pilot.committedRound + 1;

    if (waiting) commands.push({ type: "set", node: NODE, cursor: CURSOR, ...waiting });
    waiting = null;
    const sealed = pilot.send([...commands, ...bots.take()].map((command) => ({ ...command, round })));
    log.add(sealed);
    bots.tell({ commands: sealed, rounds });
    pilot.commit(round + rounds - 1);
    pilot.calibrate(round + rounds);
  }

  seal(1, [
    { type: "register", node: NODE },
    { type: "add", node: NODE, cursor: CURSOR, color },
  ]);

  const match: Match = {
    setting: { title: map.metadata.title, level: map, looks: map.looks },
    subtitle: `Against ${botCount} ${botCount === 1 ? "bot" : "bots"}`,
    cursorId: CURSOR,
    paused: false,
    get notice() {
      return countdownMs > 0 ? `You are ${color} · ${Math.ceil(countdownMs / COUNTDOWN_STEP_MS)}` : fault;
    },
    frame(order, elapsedMs) {
      const game = pilot.draft();
      if (order)
        waiting = match.paused ? { ...order, fire: false, fire2: false } : mergeOrders(waiting, order);
      if (match.paused) return game;
      countdownMs -= elapsedMs;
      if (game.over || match.notice) return game;
      const room = MAX_BACKLOG_ROUNDS - (pilot.committedRound + 1 - game.round);
      dueRounds = Math.min(room, dueRounds + (elapsedMs * pilot.roundsPerSecond) / 1000);
      if (dueRounds < 1) return game;
      seal(Math.floor(dueRounds));
      dueRounds %= 1;
      return game;
    },
    takeEvents: collectEvents(pilot),
    figures: () => pilotFigures(pilot),
    record: () => log.record(pilot.committedRound + 1, map.metadata.title),
    close() {
      bots.close();
      void pilot.close();
    },
  };
  return match;
}
