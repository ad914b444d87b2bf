import { LockstepError } from "../base/errors.js";
import { BOT_NODE, botFor, seatBots } from "../bots/lineup.js";
import type { Bot } from "../bots/types.js";
import { createGame } from "../kernel/game.js";
import type { Game } from "../kernel/types.js";
import { COLORS } from "../level/colors.js";
import type { Lineup } from "../level/lineup.js";
import type { Looks } from "../level/looks.js";
import { openMap } from "./options.js";
import { readScript, type Script } from "./run-script.js";
import type { RunOptions } from "./run.js";

const DEFAULT_MAP = "arena";

/** A game that is ready to be played. */
export interface Match {
  readonly game: Game;
  readonly title: string;
  readonly looks: Looks;
  readonly script: Script;
  readonly bots: readonly Bot[];
}

type Stage = Pick<Match, "game" | "title" | "looks"> & { readonly lineup: Lineup };

async function startNew(source: string, { set, seed, backend }: RunOptions): Promise<Stage> {
  const map = await openMap(source, { set });
  const game = await createGame(map, { seed, backend });
  return { game, title: map.metadata.title || map.name, looks: map.looks, lineup: map.lineup };
}

function chooseBots({ game, lineup }: Stage, script: Script, { commands, bots, seed }: RunOptions): Bot[] {
  const hasScript = commands !== undefined;
  if (hasScript && !bots) return [];
  // In a loaded game, bots take the cursors that no script steers.
  const taken = game.cursors().filter((cursor) => !hasScript || cursor.node === BOT_NODE);
  if (taken.length > 0) {
    return taken
      .slice(0, bots)
      .map(({ node, id, color }) => botFor(lineup, { node, cursor: id, color, seed }));
  }
  const asked = [...script.values()]
    .flat()
    .flatMap((command) => (command.type === "add" ? [command.color] : []));
  const humans = [...new Set([...asked, ...game.cursors().map((cursor) => cursor.color)])];
  if (bots !== undefined && bots + humans.length > COLORS.length) {
    const free = COLORS.length - humans.length;
    throw new LockstepError(
      "bad-argument",
      `--bots ${bots} is too many: the script leaves ${free} colours free`,
    );
  }
  return seatBots(lineup, { humans, count: bots, seed });
}

/** Reads all that a run needs. */
export async function prepareMatch(source: string | undefined, options: RunOptions): Promise<Match> {
  const script = options.commands === undefined ? new Map() : readScript(options.commands, options.seq0);
  const stage = await startNew(source ?? DEFAULT_MAP, options);
  return { ...stage, script, bots: chooseBots(stage, script, options) };
}
