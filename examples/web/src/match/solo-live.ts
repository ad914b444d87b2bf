// Starts matches against bots, and carries an unfinished one over a reload.
import { BOT_KINDS, createGame, loadSnapshot, saveSnapshot, toHexa } from "liquid-lockstep";
import type { Color, Game, Level } from "liquid-lockstep";
import { chosenMap, levelFor, settingOf } from "../maps/catalog.js";
import { countWin } from "../menu/wins.js";
import { choices } from "../page/choices.js";
import { enter, type Live } from "../page/live.js";
import { recall, remember } from "../page/storage.js";
import { randomHex } from "../page/text.js";
import { play } from "../play/play.js";
import { seatAll, type Seat } from "./seats.js";
import { startSolo } from "./solo.js";

const NODE = "1001100110011001";

interface Plan {
  readonly title: string;
  readonly seats: readonly Seat[];
}

async function open(start: Game, plan: Plan, paused = false): Promise<Live> {
  const setting = settingOf(start.level, plan.title);
  const match = await startSolo(start, setting, plan.seats, () => begin(start.level, plan));
  const stop = new AbortController();
  const pause = (): unknown => match.deeds.pause?.();
  let isCounted = false;

  function countResult(): void {
    if (match.halt?.kind !== "won" || isCounted || !plan.seats.some(({ bot }) => bot)) return;
    isCounted = true;
    countWin(plan.title);
  }

  // A phone may discard a hidden page without another word.
  function keep(): void {
    pause();
    countResult();
    const snapshot = match.halt?.kind === "paused" && toHexa(saveSnapshot(match.frame([], 0)));
    remember("sessionStorage", "solo", snapshot ? { ...plan, snapshot } : undefined);
  }

  document.addEventListener("visibilitychange", () => document.hidden && keep(), stop);
  addEventListener("pagehide", keep, stop);
  if (paused) pause();
  return {
    get summary() {
      return `Your match on ${plan.title} is ${match.halt?.kind === "paused" ? "paused" : "over"}.`;
    },
    show(signal) {
      signal.addEventListener("abort", () => (pause(), countResult()));
      play(match, signal);
    },
    close() {
      stop.abort();
      match.close();
      remember("sessionStorage", "solo", undefined);
    },
  };
}

function begin(level: Level, plan: Plan): Promise<void> {
  return enter(async () => {
    const game = await createGame(level, { seed: randomHex(8) });
    const adds = plan.seats.map(({ node, cursor, color }) => ({ type: "add" as const, node, cursor, color }));
    game.advance([{ type: "register", node: NODE }, ...adds]);
    return open(game, plan);
  });
}

/** The colours of the one or two players at this screen. */
export function chosenColors(): Color[] {
  return [choices.color, choices.color2].slice(0, Number(choices.players)) as Color[];
}

/** Starts the match that the menu is set to. */
export function playSolo(): Promise<void> {
  const map = chosenMap();
  const { lineup } = map;
  const colors = chosenColors();
  const count = choices.bots === "map" ? lineup.botCount + 1 - colors.length : Number(choices.bots);
  const kind = BOT_KINDS.find((kind) => kind === choices.skill);
  const seats = seatAll(map, [{ node: NODE, colors }], { node: NODE, count, kind, lineup });
  return begin(levelFor(map, choices), { title: map.metadata.title, seats });
}

/** Takes up the match that this tab was in before a reload, if there was one. */
export async function resumeSolo(): Promise<void> {
  const saved = recall<Plan & { snapshot: string }>("sessionStorage", "solo");
  remember("sessionStorage", "solo", undefined);
  if (!saved) return;
  const { title, seats, snapshot } = saved;
  await enter(async () => open(await loadSnapshot(snapshot), { title, seats }, true));
}
